graph [
  directed 1
  multigraph 1
  labels 2
  node [ id 0 label "a" weight 3 ]
  node [ id 1 label "b" deletable 0 ]
  node [ id 2 label "&#954; B" weight 1 ]
  node [ id 3 label "d" weight 2 ]
  node [ id 4 label "e" weight 1 ]
  edge [ source 0 target 1 parity 0 ]
  edge [ source 1 target 2 parity 0 ]
  edge [ source 2 target 0 parity 1 ]
  edge [ source 3 target 4 parity 1 ]
  edge [ source 4 target 3 parity 0 ]
]
