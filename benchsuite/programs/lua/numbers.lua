-- Loops over arrays of numbers: a sieve, a product of matrices, an edit distance, and Mandelbrot's set.
local scale = tonumber((...))

local function primes_below(limit)
  local is_composite, count = {}, 0
  for n = 1, limit do is_composite[n] = false end
  for n = 2, limit do
    if not is_composite[n] then
      count = count + 1
      for multiple = n * n, limit, n do is_composite[multiple] = true end
    end
  end
  return count
end

local function trace_of_square(size)
  local matrix, trace = {}, 0
  for i = 1, size do
    matrix[i] = {}
    for j = 1, size do matrix[i][j] = (i - j) / (i + j) end
  end
  for i = 1, size do
    for j = 1, size do
      local sum = 0.0
      for k = 1, size do sum = sum + matrix[i][k] * matrix[k][j] end
      if i == j then trace = trace + sum end
    end
  end
  return trace
end

local function distance(a, b)
  local above = {}
  for j = 0, #b do above[j] = j end
  for i = 1, #a do
    local row = {[0] = i}
    for j = 1, #b do
      row[j] = math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a:byte(i) == b:byte(j) and 0 or 1))
    end
    above = row
  end
  return above[#b]
end

local function points_inside(size)
  local count = 0
  for point = 0, size * size - 1 do
    local cx, cy, x, y, steps = point % size * 3 / size - 2, point // size * 2 / size - 1, 0.0, 0.0, 0
    while steps < 20 and x * x + y * y <= 4.0 do x, y, steps = x * x - y * y + cx, 2 * x * y + cy, steps + 1 end
    count = count + (steps >> 4 & 1)
  end
  return count
end

for round = 1, scale do
  local a, b = ("kitten"):rep(6), ("sitting"):rep(4 + round)
  print(primes_below(3000 + round), ("%.6f"):format(trace_of_square(14)), distance(a, b), points_inside(16))
end
