--- Meshes and finite elements.
for _, name in ipairs { "fe.mesh", "fe.grid", "fe.assemble", "fe.geometry", "fe.surface", "models.s4_beam" } do
  require("abut." .. name)
end
