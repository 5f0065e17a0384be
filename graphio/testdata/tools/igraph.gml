Creator "igraph"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "Åsa"
  ]
  node
  [
    id 1
    name "b&amp;<c>"
  ]
  node
  [
    id 2
    name "007"
  ]
  node
  [
    id 3
    name "7"
  ]
  edge
  [
    source 0
    target 1
    weight 2
  ]
  edge
  [
    source 1
    target 2
    weight 1.5
  ]
  edge
  [
    source 2
    target 0
    weight 3
  ]
  edge
  [
    source 2
    target 3
    weight 0.1
  ]
  edge
  [
    source 3
    target 3
    weight 4
  ]
]
