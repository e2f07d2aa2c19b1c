{"upscale", "upscale width=80 height=56", 0, false, false},
{"colourfocus", "colourfocus auto-shift=false shift-x=2.5 shift-y=1"},
{"adaptpeak_learnt", "adaptpeak control=learnt ! colourfocus auto-shift=false shift-x=1"},
