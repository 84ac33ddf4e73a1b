; Every (check-sat) must answer unsat.

; the loss
; given 0 <= p <= 1, ai <= bi, others >= 0
; show ai - p*ai - others <= (1 - p)*bi
(set-logic QF_NRA)
(declare-const ai Real)(declare-const bi Real)(declare-const others Real)(declare-const p Real)
(assert (and true (and (<= 0.0 p) (<= p 1.0)) (<= ai bi) (>= others 0.0)))
(assert (not (and true (<= (- (- ai (* p ai)) others) (* (- 1.0 p) bi)))))
(check-sat)
(reset)

; a term
; given b >= 0, p*(a + t) >= t
; show b*(t*(1 - p) - a*p) <= 0
(set-logic QF_NRA)
(declare-const a Real)(declare-const b Real)(declare-const p Real)(declare-const t Real)
(assert (and true (>= b 0.0) (>= (* p (+ a t)) t)))
(assert (not (and true (<= (* b (- (* t (- 1.0 p)) (* a p))) 0.0))))
(check-sat)
(reset)

; the tangent
; given 0 < w <= 1/2, a >= 1 - w, t >= 0, l*(a + t) == t
; show l <= w + (1 - w)*(t - w)
(set-logic QF_NRA)
(declare-const a Real)(declare-const l Real)(declare-const t Real)(declare-const w Real)
(assert (and true (and (< 0.0 w) (<= w (/ 1.0 2.0))) (>= a (- 1.0 w)) (>= t 0.0) (= (* l (+ a t)) t)))
(assert (not (and true (<= l (+ w (* (- 1.0 w) (- t w)))))))
(check-sat)
(reset)
