graph [
  directed 1
  node [
    id 0
    label "&#197;sa"
  ]
  node [
    id 1
    label "b&#38;<c>"
  ]
  node [
    id 2
    label "007"
  ]
  node [
    id 3
    label "7"
  ]
  edge [
    source 0
    target 1
    weight 2
    kind "x, y"
  ]
  edge [
    source 1
    target 2
    weight 1.5
    kind "x, y"
  ]
  edge [
    source 2
    target 0
    weight 3
    kind "x, y"
  ]
  edge [
    source 2
    target 3
    weight 0.1
    kind "x, y"
  ]
  edge [
    source 3
    target 3
    weight 4
    kind "x, y"
  ]
]
