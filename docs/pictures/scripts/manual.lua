-- What the manual's pages hold: their examples, headings and links. Paths are from the project's root.
local installed = require "abut.installed"

local manual = {}

function manual.pages()
  local listing <close> = assert(io.popen "find README.md docs -name '*.md' | sort")
  local pages = {}
  for page in listing:lines() do
    table.insert(pages, page)
  end
  return pages
end

-- A page's Lua blocks as one script, or nil if it has none.
function manual.script(page)
  local blocks = {}
  for block in installed.read(page):gmatch "\n```lua\n(.-)\n```" do
    table.insert(blocks, block)
  end
  return blocks[1] and 'local abut = require "abut"\n' .. table.concat(blocks, "\n")
end

local function prose(page)
  return (installed.read(page):gsub("\n```.-\n```", ""))
end

-- The set of a page's anchors, as GitHub makes them from its headings.
function manual.anchors(page)
  local anchors = {}
  for heading in ("\n" .. prose(page)):gmatch "\n#+ ([^\n]+)" do
    anchors[heading:lower():gsub("[^%w _\128-\255-]", ""):gsub(" ", "-")] = true
  end
  return anchors
end

local function resolve(page, relative)
  local parts = {}
  for part in (page:gsub("[^/]*$", "") .. relative):gmatch "[^/]+" do
    if part == ".." and parts[1] then
      table.remove(parts)
    else
      table.insert(parts, part)
    end
  end
  return table.concat(parts, "/")
end

-- The path and any anchor of each link and picture that stays within the project.
function manual.links(page)
  local links = {}
  for target in prose(page):gsub("`[^`]*`", ""):gmatch "%]%(([^)%s]+)%)" do
    local relative, anchor = target:match "^([^#]*)#?(.*)"
    if not target:find "^%a+:" then
      local path = relative == "" and page or resolve(page, relative)
      table.insert(links, { path = path, anchor = anchor ~= "" and anchor or nil })
    end
  end
  return links
end

-- The paths of the pictures that these pages show, by their files' names.
function manual.pictures(pages)
  local pictures = {}
  for _, page in ipairs(pages) do
    for _, link in ipairs(manual.links(page)) do
      local name = link.path:match "[^/]*%.png$"
      if name then
        pictures[name] = link.path
      end
    end
  end
  return pictures
end

return manual
