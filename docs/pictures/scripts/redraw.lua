-- Redraws the manual's pictures, for `make pictures`. It runs the sketches, the examples of each page that shows a
-- picture, and the studies. A file out/A/B.png that one of them writes replaces the picture A_B.png.
local abut = require "abut"
local installed = require "abut.installed"
local lfs = require "lfs"
local manual = require "manual"

local only = abut.args { { "only", help = "the name of one script, page or study" } }.only
local root = lfs.currentdir()
local program = lfs.symlinkattributes("/proc/self/exe", "target")
local MEASURED = { shake_table = "SHAKE_TABLE", brake_reuss = "BRAKE_REUSS" } -- the variables that name their data

local function quoted(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

local function shell(command, ...)
  local words = { ... }
  for i, word in ipairs(words) do
    words[i] = quoted(word)
  end
  local line = command:format(table.unpack(words))
  assert(os.execute(line), line .. " failed")
end

local function absolute(path)
  return path:find "^/" and path or root .. "/" .. path
end

-- Takes the most colours that keep the file small.
local function shrink(drawn, picture)
  for _, colours in ipairs { "48", "16", "6" } do
    shell("pngquant --force --nofs --strip --output %s %s %s", picture, colours, drawn)
    if lfs.attributes(picture, "size") < 100e3 then
      return
    end
  end
end

local function redraw(name, script, pictures, argument)
  if only and only ~= name then
    return
  end
  local folder = "build/pictures/" .. name
  local command = "cd %s && %s run %s " .. (argument and "%s " or "") .. "> log"
  shell("rm -rf %s && mkdir -p %s/out", folder, folder)
  shell(command, folder, program, absolute(script), argument and absolute(argument))
  local drawn <close> = assert(io.popen(("find %s/out -name '*.png' -printf '%%P\n'"):format(quoted(folder))))
  for file in drawn:lines() do
    local picture = pictures[file:gsub("/", "_")]
    if picture then
      shrink(folder .. "/out/" .. file, picture)
      print(picture)
    end
  end
end

local pages = manual.pages()
for _, name in ipairs { "sketches", "laws" } do
  redraw(name, "docs/pictures/scripts/" .. name .. ".lua", manual.pictures(pages))
end

for _, page in ipairs(pages) do
  local script, pictures = manual.script(page), manual.pictures { page }
  if script and next(pictures) then
    abut.write_file("build/pictures/page.lua", script)
    redraw(page:gsub("^docs/", ""):gsub("%.md$", ""), "build/pictures/page.lua", pictures)
  end
end

local gallery = manual.pictures { "docs/start/gallery.md" }
for _, file in ipairs(installed.scripts "studies") do
  local name = file:match "^([^/]*)%.lua$"
  local data = MEASURED[name] and os.getenv(MEASURED[name])
  if MEASURED[name] and not data then
    print(("%s keeps its picture; %s=folder gives it its measurements"):format(name, MEASURED[name]))
  elseif name then
    redraw(name, "studies/" .. file, gallery, data)
  end
end
