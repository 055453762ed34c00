local n, rounds = io.read("*n", "*n")
local composite, count = {}, 0
for _ = 1, rounds do
  for i = 0, n do composite[i] = false end
  for i = 2, n do
    if not composite[i] then
      count = count + 1
      for j = i + i, n, i do composite[j] = true end
    end
  end
end
print(count)
