--- Measured surfaces, and the gaps that they leave between two faces.
local abut = require "abut"
local arity = require "abut.util.arity"
local space = require "abut.fe.space"

local topography = {}

--- The heights of one face, outwards from its material, at points of a plane.
---@class abut.topography
local Scan = arity.class "topography"

---@class abut.topography_options
---@field points? abut.matrix|number[][] a row of u, v and the height for each point, as from `abut.read_table`
---@field heights? abut.matrix|number[][] or a grid, whose columns step along u and whose rows step along v
---@field spacing? number|number[] of that grid: one step, or {along u, along v}
---@field missing? number the height that marks a point as not measured
---@field scale? number|number[] from the scan's units to the model's: one factor, or {of u and v, of the heights}
---@field origin? abut.point where u = v = 0 lies in the model; {0, 0, 0}
---@field axes? abut.point[] the directions of u and v in the model; x and y
---@field level? boolean removes the plane that fits best, as the tilt of the instrument; true

local function pair_of(where, key, value)
  if type(value) == "table" and #value ~= 2 then
    abut.fail(where, ("%s is one number or two, not %d"):format(key, #value))
  end
  return table.unpack(type(value) == "table" and value or { value, value })
end

local function read_points(where, o)
  local lateral, vertical = pair_of(where, "scale", o.scale or 1)
  local scan = { u = {}, v = {}, h = {} }
  local function add(u, v, height)
    if height ~= o.missing then
      local at = #scan.h + 1
      scan.u[at] = lateral * u
      scan.v[at] = lateral * v
      scan.h[at] = vertical * height
    end
  end
  if (o.points == nil) == (o.heights == nil) or (o.heights == nil) ~= (o.spacing == nil) then
    abut.fail(where, "give either points, or heights and their spacing")
  end
  local given = abut.matrix(o.points or o.heights):dense()
  local rows, cols = given:size()
  if o.points and cols ~= 3 then
    abut.fail(where, ("points has %d columns, not the three of u, v and the height"):format(cols))
  end
  local du, dv = pair_of(where, "spacing", o.spacing or 0)
  for i = 1, rows do
    if o.points then
      add(given:get(i, 1), given:get(i, 2), given:get(i, 3))
    end
    for j = 1, o.heights and cols or 0 do
      add((j - 1) * du, (i - 1) * dv, given:get(i, j))
    end
  end
  return scan
end

--- The plane that fits some of the points best, as its height at (u0, v0) and its slopes; none if they lie on a line.
local function fit_plane(scan, chosen, u0, v0)
  local count = #chosen
  local mean_u, mean_v, mean_h = 0, 0, 0
  for _, k in ipairs(chosen) do
    mean_u = mean_u + scan.u[k] / count
    mean_v = mean_v + scan.v[k] / count
    mean_h = mean_h + scan.h[k] / count
  end
  local uu, uv, vv, uh, vh = 0, 0, 0, 0, 0
  for _, k in ipairs(chosen) do
    local u = scan.u[k] - mean_u
    local v = scan.v[k] - mean_v
    uu = uu + u * u
    uv = uv + u * v
    vv = vv + v * v
    uh = uh + u * (scan.h[k] - mean_h)
    vh = vh + v * (scan.h[k] - mean_h)
  end
  local determinant = uu * vv - uv * uv
  if determinant <= 1e-6 * (uu + vv) ^ 2 then
    return nil
  end
  local along_u = (vv * uh - uv * vh) / determinant
  local along_v = (uu * vh - uv * uh) / determinant
  return mean_h + along_u * (u0 - mean_u) + along_v * (v0 - mean_v), along_u, along_v
end

local function extent(values)
  local low, high = math.huge, -math.huge
  for _, value in ipairs(values) do
    low = math.min(low, value)
    high = math.max(high, value)
  end
  return { low = low, high = high }
end

--- Files the points in square cells that hold some sixteen each.
local function file_points(scan)
  scan.across = extent(scan.u)
  scan.along = extent(scan.v)
  scan.step = math.sqrt((scan.across.high - scan.across.low) * (scan.along.high - scan.along.low) / #scan.h)
  scan.cell = 4 * scan.step
  scan.cells = {}
  for k in ipairs(scan.h) do
    local i = scan.u[k] // scan.cell
    local j = scan.v[k] // scan.cell
    scan.cells[i] = scan.cells[i] or {}
    scan.cells[i][j] = scan.cells[i][j] or {}
    table.insert(scan.cells[i][j], k)
  end
end

local function read_axes(where, axes)
  if #axes ~= 2 then
    abut.fail(where, ("axes is two directions, not %d"):format(#axes))
  end
  local first = space.direction(where, "an axis", axes[1])
  local second = space.direction(where, "an axis", axes[2])
  if math.abs(space.dot(first, second)) > 1e-3 then
    abut.fail(where, "the axes are not at a right angle")
  end
  return { first, second }
end

--- A measured face, for the `topography` of `m:join` or `m:contact`.
---@param options abut.topography_options
---@return abut.topography
function abut.topography(options)
  local where = "abut.topography"
  local o = abut.options(where, options, {
    points = "matrix|number[][]?",
    heights = "matrix|number[][]?",
    spacing = "positive|positive[]?",
    missing = "number?",
    scale = "positive|positive[]?",
    origin = "number[]?",
    axes = "number[][]?",
    level = "boolean?",
  })
  local scan = read_points(where, o)
  scan.origin = space.point(where, "origin", o.origin or { 0, 0, 0 })
  scan.axes = read_axes(where, o.axes or { space.axis(1), space.axis(2) })
  local height, along_u, along_v = fit_plane(scan, abut.range(1, #scan.h), 0, 0)
  if not height then
    abut.fail(where, ("its %d points do not cover an area"):format(#scan.h))
  end
  for k = 1, o.level ~= false and #scan.h or 0 do
    scan.h[k] = scan.h[k] - height - along_u * scan.u[k] - along_v * scan.v[k]
  end
  file_points(scan)
  return setmetatable(scan, Scan)
end

--- The points in a square.
local function points_near(scan, u, v, reach)
  local chosen = {}
  local function span(centre, bounds)
    return math.max(centre - reach, bounds.low) // scan.cell, math.min(centre + reach, bounds.high) // scan.cell
  end
  local first_i, last_i = span(u, scan.across)
  local first_j, last_j = span(v, scan.along)
  for i = first_i, last_i do
    for j = first_j, last_j do
      for _, k in ipairs((scan.cells[i] or {})[j] or {}) do
        if math.abs(scan.u[k] - u) <= reach and math.abs(scan.v[k] - v) <= reach then
          chosen[#chosen + 1] = k
        end
      end
    end
  end
  return chosen
end

--- The height over a point of the model, from the plane that fits the scan in a square of this `area` there. Where
--- points are sparse, the square grows to eight times their mean spacing.
---@param point abut.point
---@param area? number 0
---@return number? # nil where nothing was measured
function Scan:height(point, area)
  local where = "topography:height"
  local offset = space.add(space.point(where, "the point", point), -1, self.origin)
  local u = space.dot(offset, self.axes[1])
  local v = space.dot(offset, self.axes[2])
  local own = math.sqrt(abut.expect(where, "the area", area, "nonnegative?") or 0) / 2
  local reach = math.max(own * (1 + 1e-9), self.step)
  local beyond = math.max(self.across.low - u, u - self.across.high, self.along.low - v, v - self.along.high)
  if beyond > reach then
    return nil
  end
  while true do
    local height = fit_plane(self, points_near(self, u, v, reach), u, v)
    if height or reach >= math.max(2 * own, 4 * self.step) then
      return height
    end
    reach = 2 * reach
  end
end

---@return string
function Scan:__tostring()
  local heights = extent(self.h)
  return ("topography of %d points over %.4g by %.4g, with heights from %.3g to %.3g"):format(
    #self.h,
    self.across.high - self.across.low,
    self.along.high - self.along.low,
    heights.low,
    heights.high
  )
end

--- The sum of the scans' heights at each link. Scans may face each other, or lie side by side on separate patches.
local function summed_heights(where, scans, points, areas)
  local sums, counts, most = {}, {}, 1
  for i, point in ipairs(points) do
    sums[i] = 0
    counts[i] = 0
    for _, scan in ipairs(scans) do
      if getmetatable(scan) ~= Scan then
        abut.fail(where, "topography is what abut.topography returns, or a list of those")
      end
      local height = scan:height(point, areas[i])
      sums[i] = sums[i] + (height or 0)
      counts[i] = counts[i] + (height and 1 or 0)
    end
    most = math.max(most, counts[i])
  end
  for i, point in ipairs(points) do
    if counts[i] < most then
      local message = "a scan is missing at (%g, %g, %g): check its origin, axes and scale"
      abut.fail(where, message:format(table.unpack(point)))
    end
  end
  return sums
end

--- The gap at each link: `gap`, plus its depth below the highest of the `topography`.
---@param where string
---@param o {gap: number|number[]|function|nil, topography: abut.topography|abut.topography[]|nil}
---@param points abut.point[]
---@param areas number[]
---@return number[]
function topography.gaps(where, o, points, areas)
  local scans = getmetatable(o.topography) == Scan and { o.topography } or o.topography
  local heights = scans and summed_heights(where, scans, points, areas)
  local highest = heights and extent(heights).high
  local gaps = {}
  if type(o.gap) == "table" and #o.gap ~= #points then
    abut.fail(where, ("there are %d gaps for %d pairs"):format(#o.gap, #points))
  end
  for i, point in ipairs(points) do
    local gap = type(o.gap) == "table" and o.gap[i] or o.gap or 0
    if type(gap) == "function" then
      gap =
        abut.expect(where, ("the gap at (%g, %g, %g)"):format(table.unpack(point)), gap(table.unpack(point)), "number")
    end
    gaps[i] = heights and gap + highest - heights[i] or gap
  end
  return gaps
end

return topography
