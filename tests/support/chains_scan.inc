{"linedouble_quick", "linedouble method=quick", 1, true},
