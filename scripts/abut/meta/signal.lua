---@meta
-- What luabind/model/signal.c defines.
-- luacheck: no unused

---@class abut
local abut = {}

--- A function of time, which drives a load or the ground.
---@class abut.signal
local Signal = {}

abut.signal = {}

--- Values every `dt` from time 0: linear between them, and zero after the last.
---@param description {dt: number, values: abut.matrix|number[]}
---@return abut.signal
function abut.signal.sampled(description) end

--- Values at ascending times: linear between them, and constant beyond either end.
---@param description {times: abut.matrix|number[], values: abut.matrix|number[]}
---@return abut.signal
function abut.signal.piecewise(description) end

--- One pulse, amplitude·sin²(π t / duration), from the time `start`.
---@param description {amplitude: number, duration: number, start: number?}
---@return abut.signal
function abut.signal.haversine(description) end

---@class abut.sine_options
---@field amplitude number
---@field period? number give this or `hz`
---@field hz? number
---@field phase? number radians; 0
---@field cycles? number by default it never ends
---@field start? number 0

--- amplitude·sin(2π t / period + phase), with t counted from `start`.
---@param description abut.sine_options
---@return abut.signal
function abut.signal.sine(description) end

--- The value at a time.
---@param time number
---@return number
function Signal:at(time) end
