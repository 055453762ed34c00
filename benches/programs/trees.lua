---@param depth integer
---@return table
local function make(depth)
  if depth == 0 then return {} end
  return { make(depth - 1), make(depth - 1) }
end

---@param tree table
---@return integer
local function count(tree)
  return tree[1] and 1 + count(tree[1]) + count(tree[2]) or 1
end

local deepest = io.read("*n")
local kept, rounds, total = make(deepest), 8, 0
for depth = deepest, 4, -4 do
  for _ = 1, rounds do total = total + count(make(depth)) end
  rounds = rounds * 16
end
print(total + count(kept))
