{"edgetrim", "edgetrim left=2", 2},
