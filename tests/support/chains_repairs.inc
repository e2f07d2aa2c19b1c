{"edgetrim", "edgetrim left=2", 2},
{.name = "linetbc", .launch = "linetbc", .frames_ahead = 3, .draws = false},
{.name = "spotclean", .launch = "spotclean", .frames_ahead = 2, .draws = false},
{.name = "deflicker", .launch = "deflicker", .frames_ahead = 4, .draws = false},
