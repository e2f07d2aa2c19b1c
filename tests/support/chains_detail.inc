{"upscale", "upscale width=80 height=56", 0, false, false},
