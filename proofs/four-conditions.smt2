; Every (check-sat) must answer unsat.

; R1: no entry of a is negative
; given 0 <= pi <= 1, ai <= bi, rest >= 0
; show (1 - pi)*ai - rest <= (1 - pi)*bi
(set-logic QF_NRA)
(declare-const ai Real)(declare-const bi Real)(declare-const pi Real)(declare-const rest Real)
(assert (and true (and (<= 0.0 pi) (<= pi 1.0)) (<= ai bi) (>= rest 0.0)))
(assert (not (and true (<= (- (* (- 1.0 pi) ai) rest) (* (- 1.0 pi) bi)))))
(check-sat)
(reset)

; R2: another label has −s
; given pi >= 0, pm >= 0, pi + pm <= 1, c == 2*pm + pi - 1, ai <= bi, rest >= s*(1 - pi - pm)
; show (1 - pi)*ai + pm*s - rest <= (1 - pi)*bi + s*c
(set-logic QF_NRA)
(declare-const ai Real)(declare-const bi Real)(declare-const c Real)(declare-const pi Real)(declare-const pm Real)(declare-const rest Real)(declare-const s Real)
(assert (and true (>= pi 0.0) (>= pm 0.0) (<= (+ pi pm) 1.0) (= c (- (+ (* 2.0 pm) pi) 1.0)) (<= ai bi) (>= rest (* s (- (- 1.0 pi) pm)))))
(assert (not (and true (<= (- (+ (* (- 1.0 pi) ai) (* pm s)) rest) (+ (* (- 1.0 pi) bi) (* s c))))))
(check-sat)
(reset)

; R3: s is best at an end
; given low <= s <= high
; show s*c <= max(low*c, high*c)
(set-logic QF_NRA)
(declare-const c Real)(declare-const high Real)(declare-const low Real)(declare-const s Real)
(assert (and true (and (<= low s) (<= s high))))
(assert (not (and true (<= (* s c) (ite (>= (* low c) (* high c)) (* low c) (* high c))))))
(check-sat)
(reset)

; R4: label i has −s
; given 0 <= pi <= 1, s >= 0, -s <= bi, rest >= s*(1 - pi)
; show -(1 - pi)*s - rest <= (1 - pi)*(bi + min(bi, 0))
(set-logic QF_NRA)
(declare-const bi Real)(declare-const pi Real)(declare-const rest Real)(declare-const s Real)
(assert (and true (and (<= 0.0 pi) (<= pi 1.0)) (>= s 0.0) (<= (- s) bi) (>= rest (* s (- 1.0 pi)))))
(assert (not (and true (<= (- (* (- (- 1.0 pi)) s) rest) (* (- 1.0 pi) (+ bi (ite (<= bi 0.0) bi 0.0)))))))
(check-sat)
(reset)

; R5: p ≥ L
; given d == a*pi - t*(1 - pi), c == 2*pm + pi - 1, pi*(a + t) >= t, bi >= v
; show d >= 0, d*bi >= d*v
(set-logic QF_NRA)
(declare-const a Real)(declare-const bi Real)(declare-const c Real)(declare-const d Real)(declare-const pi Real)(declare-const pm Real)(declare-const t Real)(declare-const v Real)
(assert (and true (= d (- (* a pi) (* t (- 1.0 pi)))) (= c (- (+ (* 2.0 pm) pi) 1.0)) (>= (* pi (+ a t)) t) (>= bi v)))
(assert (not (and true (>= d 0.0) (>= (* d bi) (* d v)))))
(check-sat)
(reset)

; R6: b ≥ 0
; given 0 <= u <= v, 0 <= xm <= top, other <= top
; show max(xm*v, other*u) <= u*top + (v - u)*xm
(set-logic QF_NRA)
(declare-const other Real)(declare-const top Real)(declare-const u Real)(declare-const v Real)(declare-const xm Real)
(assert (and true (and (<= 0.0 u) (<= u v)) (and (<= 0.0 xm) (<= xm top)) (<= other top)))
(assert (not (and true (<= (ite (>= (* xm v) (* other u)) (* xm v) (* other u)) (+ (* u top) (* (- v u) xm))))))
(check-sat)
(reset)

; R7: b_m < 0
; given 0 < u <= v
; show max(c*u, c*v) == c*u + (v - u)*max(c, 0)
(set-logic QF_NRA)
(declare-const c Real)(declare-const u Real)(declare-const v Real)
(assert (and true (and (< 0.0 u) (<= u v))))
(assert (not (and true (= (ite (>= (* c u) (* c v)) (* c u) (* c v)) (+ (* c u) (* (- v u) (ite (>= c 0.0) c 0.0)))))))
(check-sat)
(reset)

; R8: a term
; given d == a*pi - t*(1 - pi), c == 2*pm + pi - 1
; show t*c - d == 2*t*pm - a*pi, t*max(c, 0) - d == t*max(2*pm, 1 - pi) - a*pi
(set-logic QF_NRA)
(declare-const a Real)(declare-const c Real)(declare-const d Real)(declare-const pi Real)(declare-const pm Real)(declare-const t Real)
(assert (and true (= d (- (* a pi) (* t (- 1.0 pi)))) (= c (- (+ (* 2.0 pm) pi) 1.0))))
(assert (not (and true (= (- (* t c) d) (- (* (* 2.0 t) pm) (* a pi))) (= (- (* t (ite (>= c 0.0) c 0.0)) d) (- (* t (ite (>= (* 2.0 pm) (- 1.0 pi)) (* 2.0 pm) (- 1.0 pi))) (* a pi))))))
(check-sat)
(reset)

; R9: p ≤ U
; given d == a*pm - t*(1 - pm), pm*(2 + 2*a) <= a + 2*t
; show d - t*(1 - pm) + 2*(1 - t)*pm - a*(1 - pm) <= 0
(set-logic QF_NRA)
(declare-const a Real)(declare-const d Real)(declare-const pm Real)(declare-const t Real)
(assert (and true (= d (- (* a pm) (* t (- 1.0 pm)))) (<= (* pm (+ 2.0 (* 2.0 a))) (+ a (* 2.0 t)))))
(assert (not (and true (<= (- (+ (- d (* t (- 1.0 pm))) (* (* 2.0 (- 1.0 t)) pm)) (* a (- 1.0 pm))) 0.0))))
(check-sat)
(reset)
