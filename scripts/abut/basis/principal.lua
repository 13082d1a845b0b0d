--- The method of snapshots (Sirovich 1987). Private.

--- The leading eigenvectors of the snapshots' Gram matrix: at most `count`, no more than hold the share `energy` of
--- its trace, and none under 1e-5 of the first in amplitude.
---@param gram abut.matrix symmetric but for rounding
---@param count? integer
---@param energy? number
---@return abut.matrix mixes
---@return abut.matrix amplitudes the roots of their eigenvalues, descending
return function(gram, count, energy)
  local squares, mixes = ((gram + gram:t()) / 2):eig()
  local kept, total, held = {}, squares:sum(), 0
  for k = #squares, 1, -1 do
    if #kept == count or held >= (energy or 1) * total or squares[k] <= 1e-10 * squares[#squares] then
      break
    end
    kept[#kept + 1] = k
    held = held + squares[k]
  end
  return mixes:sub(nil, kept), squares:sub(kept, nil):sqrt()
end
