-- What scripts spend their time on: patterns, tables, sorting, small objects and
-- arithmetic. lua.c sets `text`, and takes the checksum of what this returns.
local report = {}

local counts, words = {}, {}
for word in text:gmatch("%a+") do counts[word] = (counts[word] or 0) + 1 end
for word in pairs(counts) do words[#words + 1] = word end
table.sort(words, function(a, b)
  if counts[a] ~= counts[b] then return counts[a] > counts[b] end
  return a < b
end)
for rank, word in ipairs(words) do
  report[#report + 1] = ("%4d %-12s %d"):format(rank, word:upper(), counts[word])
end
report[#report + 1] = text:gsub("([.]%s+)(%l)", function(gap, first) return gap .. first:upper() end)

local function tree(depth)
  if depth == 0 then return {} end
  return { left = tree(depth - 1), right = tree(depth - 1) }
end
local function size(node)
  return node.left and 1 + size(node.left) + size(node.right) or 1
end
for _ = 1, 20 do report[#report + 1] = size(tree(10)) end

local Particle = {}
Particle.__index = Particle
function Particle:step(dt)
  local pull = dt / math.sqrt(self.x * self.x + self.y * self.y + 1)
  self.vx, self.vy = self.vx - self.x * pull, self.vy - self.y * pull
  self.x, self.y = self.x + self.vx * dt, self.y + self.vy * dt
end
local particles = {}
for i = 1, 300 do particles[i] = setmetatable({ x = i, y = -i / 2, vx = 0.5, vy = 1.5 }, Particle) end
for _ = 1, 300 do
  for _, particle in ipairs(particles) do particle:step(0.05) end
end
for _, particle in ipairs(particles) do report[#report + 1] = ("%a %a"):format(particle.x, particle.y) end

return table.concat(report, "\n")
