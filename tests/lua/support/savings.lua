-- Ways in which editors and other systems save a text, none of which changes what it says.
local function wide(order, mark)
  return function(text) return mark .. text:gsub(".", function(c) return string.pack(order .. "I2", c:byte()) end) end
end

local function swap(from, to)
  return function(text) return (text:gsub(from, to)) end
end

return {
  ["as it is"] = tostring,
  ["with a byte-order mark"] = swap("^", "\u{FEFF}"),
  ["in UTF-16LE"] = wide("<", "\xFF\xFE"),
  ["in UTF-16BE"] = wide(">", "\xFE\xFF"),
  ["in UTF-16 without a mark"] = wide("<", ""),
  ["with CRLF"] = swap("\n", "\r\n"),
  ["with CR"] = swap("\n", "\r"),
  ["with CR CR LF"] = swap("\n", "\r\r\n"),
  ["with trailing blanks"] = swap("\n", "  \n"),
  ["between empty lines"] = swap("^.*$", "\n\n%0\n\n"),
  ["without its last newline"] = swap("\n$", ""),
  ["in lower case"] = string.lower,
  ["in upper case"] = string.upper,
}
