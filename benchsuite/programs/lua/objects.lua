-- Objects, closures and garbage: a simulated bank with queues, and a search tree of its accounts.
local scale = tonumber((...))

local Queue = {}
Queue.__index = Queue
function Queue.new() return setmetatable({first = 1, last = 0}, Queue) end
function Queue:length() return self.last - self.first + 1 end
function Queue:push(item) self.last = self.last + 1; self[self.last] = item end
function Queue:pop()
  local item = self[self.first]
  self[self.first], self.first = nil, self.first + 1
  return item
end

local function insert(node, key, amount)
  if not node then return {key = key, balance = amount} end
  if key < node.key then node.left = insert(node.left, key, amount)
  elseif key > node.key then node.right = insert(node.right, key, amount)
  else node.balance = node.balance + amount end
  return node
end

local function walk(node, visit)
  if node then walk(node.left, visit); visit(node); walk(node.right, visit) end
end

local function counter(step, limit)
  local value = 0
  return function() value = (value + step) % limit; return value end
end

for day = 1, scale do
  local tellers, accounts = {Queue.new(), Queue.new(), Queue.new()}, nil
  local next_account, next_amount = counter(37 + day, 211), counter(53, 1000)
  for minute = 1, 500 do
    local shortest = tellers[1]
    for _, teller in ipairs(tellers) do
      if teller:length() < shortest:length() then shortest = teller end
    end
    shortest:push{account = "acct" .. next_account(), amount = next_amount() - 400}
    local teller = tellers[minute % #tellers + 1]
    if teller:length() > 1 then
      local customer = teller:pop()
      accounts = insert(accounts, customer.account, customer.amount)
    end
  end
  local by_digit, overdrawn = {}, {}
  walk(accounts, function(account)
    local digit = account.key:sub(-1)
    by_digit[digit] = (by_digit[digit] or 0) + account.balance
    if account.balance < 0 then table.insert(overdrawn, account.key:upper()) end
  end)
  local total = 0
  for digit, sum in pairs(by_digit) do total = total + digit:byte() * sum end
  print(total, #overdrawn, overdrawn[1])
end
