return {
  greenwood_williamson = function(q)
    local sigma = q.length(0.2)
    return {
      E = q.stiffness(9),
      nu = 0.3,
      density = 1 / sigma,
      radius = sigma,
      sigma = sigma,
      mu = q.ratio(0.3),
      cutoff = 2,
    }
  end,
}
