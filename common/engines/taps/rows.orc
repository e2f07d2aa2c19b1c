# Weighted sums of rows: the fixed-tap engine. rows.cpp picks a program and scales the weights.

.init scanline_compile_rows

# d = sum(w s), with w in 1/8192: the high word of (s << 7) w is in 1/16 of a code.
.function scanline_mix2_u8
.dest 1 d uint8_t
.source 1 s0 uint8_t
.source 1 s1 uint8_t
.param 2 w0
.param 2 w1
.param 2 half
.temp 2 t
.temp 2 sum
convubw t, s0
shlw t, t, 7
mulhsw t, t, w0
addw sum, t, half
convubw t, s1
shlw t, t, 7
mulhsw t, t, w1
addw sum, sum, t
shrsw sum, sum, 4
convsuswb d, sum

.function scanline_mix3_u8
.dest 1 d uint8_t
.source 1 s0 uint8_t
.source 1 s1 uint8_t
.source 1 s2 uint8_t
.param 2 w0
.param 2 w1
.param 2 w2
.param 2 half
.temp 2 t
.temp 2 sum
convubw t, s0
shlw t, t, 7
mulhsw t, t, w0
addw sum, t, half
convubw t, s1
shlw t, t, 7
mulhsw t, t, w1
addw sum, sum, t
convubw t, s2
shlw t, t, 7
mulhsw t, t, w2
addw sum, sum, t
shrsw sum, sum, 4
convsuswb d, sum

.function scanline_mix4_u8
.dest 1 d uint8_t
.source 1 s0 uint8_t
.source 1 s1 uint8_t
.source 1 s2 uint8_t
.source 1 s3 uint8_t
.param 2 w0
.param 2 w1
.param 2 w2
.param 2 w3
.param 2 half
.temp 2 t
.temp 2 sum
convubw t, s0
shlw t, t, 7
mulhsw t, t, w0
addw sum, t, half
convubw t, s1
shlw t, t, 7
mulhsw t, t, w1
addw sum, sum, t
convubw t, s2
shlw t, t, 7
mulhsw t, t, w2
addw sum, sum, t
convubw t, s3
shlw t, t, 7
mulhsw t, t, w3
addw sum, sum, t
shrsw sum, sum, 4
convsuswb d, sum

.function scanline_mix5_u8
.dest 1 d uint8_t
.source 1 s0 uint8_t
.source 1 s1 uint8_t
.source 1 s2 uint8_t
.source 1 s3 uint8_t
.source 1 s4 uint8_t
.param 2 w0
.param 2 w1
.param 2 w2
.param 2 w3
.param 2 w4
.param 2 half
.temp 2 t
.temp 2 sum
convubw t, s0
shlw t, t, 7
mulhsw t, t, w0
addw sum, t, half
convubw t, s1
shlw t, t, 7
mulhsw t, t, w1
addw sum, sum, t
convubw t, s2
shlw t, t, 7
mulhsw t, t, w2
addw sum, sum, t
convubw t, s3
shlw t, t, 7
mulhsw t, t, w3
addw sum, sum, t
convubw t, s4
shlw t, t, 7
mulhsw t, t, w4
addw sum, sum, t
shrsw sum, sum, 4
convsuswb d, sum

# d = sum(w s), in floats, rounded and held to 0..top.
.function scanline_mix3_u16
.dest 2 d uint16_t
.source 2 s0 uint16_t
.source 2 s1 uint16_t
.source 2 s2 uint16_t
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 half
.param 4 top
.temp 4 t
.temp 4 sum
convuwl t, s0
convlf t, t
mulf t, t, w0
addf sum, t, half
convuwl t, s1
convlf t, t
mulf t, t, w1
addf sum, sum, t
convuwl t, s2
convlf t, t
mulf t, t, w2
addf sum, sum, t
convfl sum, sum
minsl sum, sum, top
convsuslw d, sum

# The weights come doubled, and y - (y >> 1) halves and rounds. A parameter for the half would put
# the floats in a ninth register, where ORC 0.4.41's AVX code takes them for doubles.
.function scanline_mix5_u16
.dest 2 d uint16_t
.source 2 s0 uint16_t
.source 2 s1 uint16_t
.source 2 s2 uint16_t
.source 2 s3 uint16_t
.source 2 s4 uint16_t
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 w3
.floatparam 4 w4
.param 4 top
.temp 4 t
.temp 4 sum
convuwl t, s0
convlf t, t
mulf sum, t, w0
convuwl t, s1
convlf t, t
mulf t, t, w1
addf sum, sum, t
convuwl t, s2
convlf t, t
mulf t, t, w2
addf sum, sum, t
convuwl t, s3
convlf t, t
mulf t, t, w3
addf sum, sum, t
convuwl t, s4
convlf t, t
mulf t, t, w4
addf sum, sum, t
convfl sum, sum
shrsl t, sum, 1
subl sum, sum, t
minsl sum, sum, top
convsuslw d, sum

# d = sum(w s).
.function scanline_mix1_f32
.dest 4 d float
.source 4 s0 float
.floatparam 4 w0
mulf d, s0, w0

.function scanline_mix2_f32
.dest 4 d float
.source 4 s0 float
.source 4 s1 float
.floatparam 4 w0
.floatparam 4 w1
.temp 4 t
.temp 4 sum
mulf sum, s0, w0
mulf t, s1, w1
addf d, sum, t

.function scanline_mix3_f32
.dest 4 d float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.temp 4 t
.temp 4 sum
mulf sum, s0, w0
mulf t, s1, w1
addf sum, sum, t
mulf t, s2, w2
addf d, sum, t

.function scanline_mix4_f32
.dest 4 d float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.source 4 s3 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 w3
.temp 4 t
.temp 4 sum
mulf sum, s0, w0
mulf t, s1, w1
addf sum, sum, t
mulf t, s2, w2
addf sum, sum, t
mulf t, s3, w3
addf d, sum, t

# d += sum(w s).
.function scanline_add4_f32
.dest 4 d float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.source 4 s3 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 w3
.temp 4 t
.temp 4 sum
mulf sum, s0, w0
mulf t, s1, w1
addf sum, sum, t
mulf t, s2, w2
addf sum, sum, t
mulf t, s3, w3
addf sum, sum, t
addf d, d, sum

# d += sum(w (l + r)): symmetric taps, folded.
.function scanline_add_pairs2_f32
.dest 4 d float
.source 4 l0 float
.source 4 r0 float
.source 4 l1 float
.source 4 r1 float
.floatparam 4 w0
.floatparam 4 w1
.temp 4 t
.temp 4 sum
addf t, l0, r0
mulf sum, t, w0
addf t, l1, r1
mulf t, t, w1
addf sum, sum, t
addf d, d, sum

.function scanline_add_pairs3_f32
.dest 4 d float
.source 4 l0 float
.source 4 r0 float
.source 4 l1 float
.source 4 r1 float
.source 4 l2 float
.source 4 r2 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.temp 4 t
.temp 4 sum
addf t, l0, r0
mulf sum, t, w0
addf t, l1, r1
mulf t, t, w1
addf sum, sum, t
addf t, l2, r2
mulf t, t, w2
addf sum, sum, t
addf d, d, sum

# d = w c + sum(w (a + b)).
.function scanline_centre_pairs2_f32
.dest 4 d float
.source 4 c float
.source 4 a0 float
.source 4 b0 float
.source 4 a1 float
.source 4 b1 float
.floatparam 4 w
.floatparam 4 w0
.floatparam 4 w1
.temp 4 t
.temp 4 sum
mulf sum, c, w
addf t, a0, b0
mulf t, t, w0
addf sum, sum, t
addf t, a1, b1
mulf t, t, w1
addf d, sum, t

.function scanline_centre_pairs3_f32
.dest 4 d float
.source 4 c float
.source 4 a0 float
.source 4 b0 float
.source 4 a1 float
.source 4 b1 float
.source 4 a2 float
.source 4 b2 float
.floatparam 4 w
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.temp 4 t
.temp 4 sum
mulf sum, c, w
addf t, a0, b0
mulf t, t, w0
addf sum, sum, t
addf t, a1, b1
mulf t, t, w1
addf sum, sum, t
addf t, a2, b2
mulf t, t, w2
addf d, sum, t

# d = c p + (r - l) q.
.function scanline_quadrature_f32
.dest 4 d float
.source 4 l float
.source 4 c float
.source 4 r float
.source 4 p float
.source 4 q float
.temp 4 t
.temp 4 sum
mulf sum, c, p
subf t, r, l
mulf t, t, q
addf d, sum, t

# d = a b: a modulator.
.function scanline_multiply_f32
.dest 4 d float
.source 4 a float
.source 4 b float
mulf d, a, b

# d = gain s + offset.
.function scanline_load_u8
.dest 4 d float
.source 1 s uint8_t
.floatparam 4 gain
.floatparam 4 offset
.temp 2 w
.temp 4 t
convubw w, s
convuwl t, w
convlf t, t
mulf t, t, gain
addf d, t, offset

.function scanline_load_u16
.dest 4 d float
.source 2 s uint16_t
.floatparam 4 gain
.floatparam 4 offset
.temp 4 t
convuwl t, s
convlf t, t
mulf t, t, gain
addf d, t, offset
