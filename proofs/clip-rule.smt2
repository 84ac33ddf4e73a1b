; Every (check-sat) must answer unsat.

; E1: L ≤ U
; given 25/32 <= a <= 1, t >= 0
; show t*(2 + 2*a) <= (a + t)*(a + 2*t)
(set-logic QF_NRA)
(declare-const a Real)(declare-const t Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (>= t 0.0)))
(assert (not (and true (<= (* t (+ 2.0 (* 2.0 a))) (* (+ a t) (+ a (* 2.0 t)))))))
(check-sat)
(reset)

; E2: L grows with θ
; given 25/32 <= a <= 1, t >= s >= 0, x*(a + t) == t, y*(a + s) == s
; show x >= y
(set-logic QF_NRA)
(declare-const a Real)(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (>= t s) (>= s 0.0)) (= (* x (+ a t)) t) (= (* y (+ a s)) s)))
(assert (not (and true (>= x y))))
(check-sat)
(reset)

; E3: ΣL ≤ 1
; given 0 < w <= 1/2, a >= 1 - w, t >= 0, x*(a + t) == t
; show x <= w + (1 - w)*(t - w)
(set-logic QF_NRA)
(declare-const a Real)(declare-const t Real)(declare-const w Real)(declare-const x Real)
(assert (and true (and (< 0.0 w) (<= w (/ 1.0 2.0))) (>= a (- 1.0 w)) (>= t 0.0) (= (* x (+ a t)) t)))
(assert (not (and true (<= x (+ w (* (- 1.0 w) (- t w)))))))
(check-sat)
(reset)

; E4: ΣU ≥ 1
; given 25/32 <= a <= 1, k >= 2
; show k*a + 2 >= 2 + 2*a
(set-logic QF_NRA)
(declare-const a Real)(declare-const k Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (>= k 2.0)))
(assert (not (and true (>= (+ (* k a) 2.0) (+ 2.0 (* 2.0 a))))))
(check-sat)
(reset)

; E5: k = 2, α = 1
; given 0 <= t <= 1, 4*p == 1 + 2*t
; show t*max(2*(1 - p), 1 - p) <= p
(set-logic QF_NRA)
(declare-const p Real)(declare-const t Real)
(assert (and true (and (<= 0.0 t) (<= t 1.0)) (= (* 4.0 p) (+ 1.0 (* 2.0 t)))))
(assert (not (and true (<= (* t (ite (>= (* 2.0 (- 1.0 p)) (- 1.0 p)) (* 2.0 (- 1.0 p)) (- 1.0 p))) p))))
(check-sat)
(reset)

; E6: an easy term
; given 2*q + p <= 1, p*(a + t) >= t
; show t*max(2*q, 1 - p) <= a*p
(set-logic QF_NRA)
(declare-const a Real)(declare-const p Real)(declare-const q Real)(declare-const t Real)
(assert (and true (<= (+ (* 2.0 q) p) 1.0) (>= (* p (+ a t)) t)))
(assert (not (and true (<= (* t (ite (>= (* 2.0 q) (- 1.0 p)) (* 2.0 q) (- 1.0 p))) (* a p)))))
(check-sat)
(reset)

; E7: all but the first at U
; given 25/32 <= a <= 1, 0 <= t <= 1, k >= 3, (1 - x)*(2 + 2*a) == (k - 1)*a + 2*(1 - t)
; show x*(a + t) <= t
(set-logic QF_NRA)
(declare-const a Real)(declare-const k Real)(declare-const t Real)(declare-const x Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (<= 0.0 t) (<= t 1.0)) (>= k 3.0) (= (* (- 1.0 x) (+ 2.0 (* 2.0 a))) (+ (* (- k 1.0) a) (* 2.0 (- 1.0 t))))))
(assert (not (and true (<= (* x (+ a t)) t))))
(check-sat)
(reset)

; A1: x ≥ 1/2
; given 25/32 <= a <= 1, 0 <= t <= 1, x*(a + t) == t
; show 2*x*(1 - t) <= a*(1 - x), t*(1 - x) == a*x
(set-logic QF_NRA)
(declare-const a Real)(declare-const t Real)(declare-const x Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (<= 0.0 t) (<= t 1.0)) (= (* x (+ a t)) t)))
(assert (not (and true (<= (* (* 2.0 x) (- 1.0 t)) (* a (- 1.0 x))) (= (* t (- 1.0 x)) (* a x)))))
(check-sat)
(reset)

; A2: a chord
; given 1/3 <= x <= 1/2, 0 <= 2*p <= 1 - x
; show max(2*x, 1 - p)*(1 - x) <= (1 - x) - 2*(1 - 2*x)*p
(set-logic QF_NRA)
(declare-const p Real)(declare-const x Real)
(assert (and true (and (<= (/ 1.0 3.0) x) (<= x (/ 1.0 2.0))) (and (<= 0.0 (* 2.0 p)) (<= (* 2.0 p) (- 1.0 x)))))
(assert (not (and true (<= (* (ite (>= (* 2.0 x) (- 1.0 p)) (* 2.0 x) (- 1.0 p)) (- 1.0 x)) (- (- 1.0 x) (* (* 2.0 (- 1.0 (* 2.0 x))) p))))))
(check-sat)
(reset)

; A3: Chebyshev's sum inequality
; given t >= s, x >= y
; show t*x + s*y >= t*y + s*x
(set-logic QF_NRA)
(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (>= t s) (>= x y)))
(assert (not (and true (>= (+ (* t x) (* s y)) (+ (* t y) (* s x))))))
(check-sat)
(reset)

; A4: 1/(k − 1) ≥ (1 − α)/α
; given k >= 3, a*k >= k - 1, m >= 0, dot*(k - 1) >= m
; show dot*a >= m*(1 - a)
(set-logic QF_NRA)
(declare-const a Real)(declare-const dot Real)(declare-const k Real)(declare-const m Real)
(assert (and true (>= k 3.0) (>= (* a k) (- k 1.0)) (>= m 0.0) (>= (* dot (- k 1.0)) m)))
(assert (not (and true (>= (* dot a) (* m (- 1.0 a))))))
(check-sat)
(reset)

; A5: x < 1/2
; given 25/32 <= a <= 1, 0 <= t <= 1, x*(a + t) == t, 1/3 <= x <= 1/2, dot*a >= (1 - t)*(1 - x)*(1 - a)
; show (1 - t)*(1 - x) - 2*(1 - 2*x)*dot <= a*(1 - x)**2
(set-logic QF_NRA)
(declare-const a Real)(declare-const dot Real)(declare-const t Real)(declare-const x Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (<= 0.0 t) (<= t 1.0)) (= (* x (+ a t)) t) (and (<= (/ 1.0 3.0) x) (<= x (/ 1.0 2.0))) (>= (* dot a) (* (* (- 1.0 t) (- 1.0 x)) (- 1.0 a)))))
(assert (not (and true (<= (- (* (- 1.0 t) (- 1.0 x)) (* (* 2.0 (- 1.0 (* 2.0 x))) dot)) (* a (* 1.0 (- 1.0 x) (- 1.0 x)))))))
(check-sat)
(reset)

; B1: condition C
; given 25/32 <= a <= 1, t >= s >= 0, r == 1 - t - s, r >= 0, x >= y, x + 2*y > 1, x*(a + t) == t, y*(a + s) == s
; show 2*y*t + 2*x*s + r*max(2*x, 1) <= a
(set-logic QF_NRA)
(declare-const a Real)(declare-const r Real)(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (>= t s) (>= s 0.0)) (= r (- (- 1.0 t) s)) (>= r 0.0) (>= x y) (> (+ x (* 2.0 y)) 1.0) (= (* x (+ a t)) t) (= (* y (+ a s)) s)))
(assert (not (and true (<= (+ (+ (* (* 2.0 y) t) (* (* 2.0 x) s)) (* r (ite (>= (* 2.0 x) 1.0) (* 2.0 x) 1.0))) a))))
(check-sat)
(reset)

; B2: D from C
; given t >= 0, x*(a + t) == t, x + 2*y > 1, 2*y*t + rest <= a
; show rest <= a*(1 - x)
(set-logic QF_NRA)
(declare-const a Real)(declare-const rest Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (>= t 0.0) (= (* x (+ a t)) t) (> (+ x (* 2.0 y)) 1.0) (<= (+ (* (* 2.0 y) t) rest) a)))
(assert (not (and true (<= rest (* a (- 1.0 x))))))
(check-sat)
(reset)

; C1: only k = 3
; given 25/32 <= a <= 1, t >= s >= 0, r == 1 - t - s, r >= 0, x >= y, x + 2*y > 1, (1 - x - y)*(2 + 2*a) == (k - 2)*a + 2*r
; show k < 4
(set-logic QF_NRA)
(declare-const a Real)(declare-const k Real)(declare-const r Real)(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (>= t s) (>= s 0.0)) (= r (- (- 1.0 t) s)) (>= r 0.0) (>= x y) (> (+ x (* 2.0 y)) 1.0) (= (* (- (- 1.0 x) y) (+ 2.0 (* 2.0 a))) (+ (* (- k 2.0) a) (* 2.0 r)))))
(assert (not (and true (< k 4.0))))
(check-sat)
(reset)

; C2: x at L
; given 25/32 <= a <= 1, t >= s >= 0, r == 1 - t - s, r >= 0, x >= y, x + 2*y > 1, (1 - x - y)*(2 + 2*a) == a + 2*r, x*(a + t) >= t, y*(a + s) >= s, x*(a + t) == t
; show 2*y*t + 2*x*(1 - t) <= a, 2*x*(1 - t) <= a*(1 - x), 2*y*t + r*(x + y) <= a*(1 - y)
(set-logic QF_NRA)
(declare-const a Real)(declare-const r Real)(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (>= t s) (>= s 0.0)) (= r (- (- 1.0 t) s)) (>= r 0.0) (>= x y) (> (+ x (* 2.0 y)) 1.0) (= (* (- (- 1.0 x) y) (+ 2.0 (* 2.0 a))) (+ a (* 2.0 r))) (>= (* x (+ a t)) t) (>= (* y (+ a s)) s) (= (* x (+ a t)) t)))
(assert (not (and true (<= (+ (* (* 2.0 y) t) (* (* 2.0 x) (- 1.0 t))) a) (<= (* (* 2.0 x) (- 1.0 t)) (* a (- 1.0 x))) (<= (+ (* (* 2.0 y) t) (* r (+ x y))) (* a (- 1.0 y))))))
(check-sat)
(reset)

; C3: x = y
; given 25/32 <= a <= 1, t >= s >= 0, r == 1 - t - s, r >= 0, x >= y, x + 2*y > 1, (1 - x - y)*(2 + 2*a) == a + 2*r, x*(a + t) >= t, y*(a + s) >= s, x == y
; show 2*y*t + 2*x*(1 - t) <= a, 2*x*(1 - t) <= a*(1 - x), 2*y*t + r*(x + y) <= a*(1 - y)
(set-logic QF_NRA)
(declare-const a Real)(declare-const r Real)(declare-const s Real)(declare-const t Real)(declare-const x Real)(declare-const y Real)
(assert (and true (and (<= (/ 25.0 32.0) a) (<= a 1.0)) (and (>= t s) (>= s 0.0)) (= r (- (- 1.0 t) s)) (>= r 0.0) (>= x y) (> (+ x (* 2.0 y)) 1.0) (= (* (- (- 1.0 x) y) (+ 2.0 (* 2.0 a))) (+ a (* 2.0 r))) (>= (* x (+ a t)) t) (>= (* y (+ a s)) s) (= x y)))
(assert (not (and true (<= (+ (* (* 2.0 y) t) (* (* 2.0 x) (- 1.0 t))) a) (<= (* (* 2.0 x) (- 1.0 t)) (* a (- 1.0 x))) (<= (+ (* (* 2.0 y) t) (* r (+ x y))) (* a (- 1.0 y))))))
(check-sat)
(reset)
