# A graph in which both players move.
energy: {capacity: 12}
game:
  initial: home
  states:
    home:
      owner: controller
      priority: 1
      edges: [{to: home, weight: 2, label: charge}, {to: road, weight: -1}]
    road:
      owner: environment
      priority: 1
      edges: [{to: shop, weight: -2, label: direct}, {to: shop, weight: -5, label: detour}]
    shop: {owner: controller, priority: 0, edges: [{to: home, weight: -3}]}
