; Every (check-sat) must answer unsat.

; L1: b is all ones
; given k >= 2, a*k < k - 1, p*k <= 1
; show k*(1 - p - a) >= k - 1 - a*k > 0
(set-logic QF_NRA)
(declare-const a Real)(declare-const k Real)(declare-const p Real)
(assert (and true (>= k 2.0) (< (* a k) (- k 1.0)) (<= (* p k) 1.0)))
(assert (not (and true (and (>= (* k (- (- 1.0 p) a)) (- (- k 1.0) (* a k))) (> (- (- k 1.0) (* a k)) 0.0)))))
(check-sat)
(reset)

; L2: β = (√17 − 3)/2 is legal
; given beta > 0, beta**2 + 3*beta == 2
; show beta < 1
(set-logic QF_NRA)
(declare-const beta Real)
(assert (and true (> beta 0.0) (= (+ (* 1.0 beta beta) (* 3.0 beta)) 2.0)))
(assert (not (and true (< beta 1.0))))
(check-sat)
(reset)

; L3: b = (1, 1, β, …, β)
; given a > 0, 2*a*a + a < 2, beta > 0, beta**2 + 3*beta == 2, 0 <= both <= 1
; show 1 - (1 - beta)*both/2 - beta*(1 - both) - a*(both + beta*(1 - both)) > 0
(set-logic QF_NRA)
(declare-const a Real)(declare-const beta Real)(declare-const both Real)
(assert (and true (> a 0.0) (< (+ (* (* 2.0 a) a) a) 2.0) (> beta 0.0) (= (+ (* 1.0 beta beta) (* 3.0 beta)) 2.0) (and (<= 0.0 both) (<= both 1.0))))
(assert (not (and true (> (- (- (- 1.0 (/ (* (- 1.0 beta) both) 2.0)) (* beta (- 1.0 both))) (* a (+ both (* beta (- 1.0 both))))) 0.0))))
(check-sat)
(reset)
