-- A little of everything that the interpreter does. The argument sets the amount.
local scale = tonumber((...))
local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
local total, seed = 0, scale
local function random() seed = (seed * 1103515245 + 12345) % 2147483648 return seed end
for round = 1, scale do
  local numbers, words = {}, {}
  for i = 1, 400 do numbers[i] = random() % 10007 end
  table.sort(numbers, function(a, b) return a > b end)
  for i = 1, 100 do words[i] = ("%d:%.3f"):format(numbers[i], math.sqrt(i * round)) end
  local text, changes = table.concat(words, " "):gsub("(%d+):(%d)", "%2=%1")
  local squares = coroutine.wrap(function() for i = 1, 50 do coroutine.yield(i * i) end end)
  for _ = 1, 50 do total = total + squares() end
  local _, failure = pcall(error, setmetatable({}, {__index = function(_, key) return #key end}))
  total = (total * 31 + #text + changes + failure.code + fib(14) + text:byte(round % 100 + 1)) & 0xffffffffffff
end
print(total, 2 ^ 0.5, 7 // -2, math.maxinteger, string.pack(">i4", 1937):byte(4), utf8.char(233))
