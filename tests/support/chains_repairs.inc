{"edgetrim", "edgetrim left=2", 2},
{.name = "linetbc", .launch = "linetbc", .frames_ahead = 3, .draws = false},
