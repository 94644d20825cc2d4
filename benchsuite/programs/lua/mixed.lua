-- The measured work: JSON, shortest paths, planets, LZW, queens and word counts. The argument sets the amount.
local scale, seed = tonumber((...)), 7
local function random(limit) seed = (seed * 75 + 74) % 65537; return seed % limit + 1 end

local function encode(value)
  if type(value) == "string" then return '"' .. value .. '"' end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  if #value > 0 then
    for index, item in ipairs(value) do parts[index] = encode(item) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, item in pairs(value) do parts[#parts + 1] = encode(key) .. ":" .. encode(item) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

local function decode(text, at)
  local first = text:sub(at, at)
  if first == '"' then return text:match('^"([^"]*)"()', at) end
  if first ~= "[" and first ~= "{" then
    local word, after = text:match("^([%w.-]+)()", at)
    return tonumber(word) or word == "true", after
  end
  local result = {}
  repeat
    local key = #result + 1
    if first == "{" then key, at = decode(text, at + 1) end
    result[key], at = decode(text, at + 1)
  until text:sub(at, at) ~= ","
  return result, at + 1
end

local Heap = {}
Heap.__index = Heap
function Heap:push(item)
  local at = #self + 1
  while at > 1 and self[at // 2].cost > item.cost do self[at], at = self[at // 2], at // 2 end
  self[at] = item
end
function Heap:pop()
  local top, item, at = self[1], table.remove(self), 1
  local size = #self
  while 2 * at <= size do
    local child = 2 * at
    if child < size and self[child + 1].cost < self[child].cost then child = child + 1 end
    if self[child].cost >= item.cost then break end
    self[at], at = self[child], child
  end
  if size > 0 then self[at] = item end
  return top
end

local function farthest(size)
  local edges, settled, heap, last = {}, {}, setmetatable({{node = 1, cost = 0}}, Heap), 0
  for node = 1, size do edges[node] = {node % size + 1, random(size), random(size)} end
  while #heap > 0 do
    local item = heap:pop()
    if not settled[item.node] then
      settled[item.node], last = true, item.cost
      for _, other in ipairs(edges[item.node]) do heap:push{node = other, cost = item.cost + random(20)} end
    end
  end
  return last
end

local function orbit(steps)
  local bodies = {}
  for i = 1, 5 do bodies[i] = {x = i * 1.5, y = random(9) * 0.25, vx = 0.0, vy = 1 / i, mass = random(4) * 0.5} end
  for _ = 1, steps do
    for i, a in ipairs(bodies) do
      for j = i + 1, #bodies do
        local b = bodies[j]
        local dx, dy = a.x - b.x, a.y - b.y
        local pull = 0.01 / (dx * dx + dy * dy + 0.1)
        a.vx, a.vy = a.vx - dx * b.mass * pull, a.vy - dy * b.mass * pull
        b.vx, b.vy = b.vx + dx * a.mass * pull, b.vy + dy * a.mass * pull
      end
      a.x, a.y = a.x + 0.01 * a.vx, a.y + 0.01 * a.vy
    end
  end
  return math.floor(bodies[1].x * 1000)
end

local function compressed_length(text)
  local known, phrase, codes = {}, "", 0
  for character in text:gmatch(".") do
    local longer = phrase .. character
    if #longer == 1 or known[longer] then phrase = longer else known[longer], phrase, codes = true, character, codes + 1 end
  end
  return codes
end

local function queens(size, row, columns, rising, falling)
  if row > size then return 1 end
  local count = 0
  for column = 1, size do
    if not (columns[column] or rising[row + column] or falling[row - column + size]) then
      columns[column], rising[row + column], falling[row - column + size] = true, true, true
      count = count + queens(size, row + 1, columns, rising, falling)
      columns[column], rising[row + column], falling[row - column + size] = false, false, false
    end
  end
  return count
end

local function commonest_count(text)
  local counts, most = {}, 0
  for word in text:gmatch("%a+") do
    counts[word] = (counts[word] or 0) + 1
    most = math.max(most, counts[word])
  end
  return most
end

for _ = 1, scale do
  local records = {}
  for id = 1, 120 do
    records[id] = {id = id, name = string.char(96 + random(26), 96 + random(26)):rep(random(4)),
                   active = random(2) == 1, scores = {random(100), random(100), random(1000)}}
  end
  local text = encode(records)
  assert(encode((decode(text, 1))) == text)
  print(#text, farthest(700), orbit(300), compressed_length(text), queens(8, 1, {}, {}, {}), commonest_count(text))
end
