; Every (check-sat) must answer unsat.

; the size of a loss, where pa = p·a and pb = p·b
; given -1 <= ai <= 1, -1 <= pa <= 1, -1 <= pb <= 1, 0 <= a <= 1
; show -3 <= ai - pa - a*pb <= 3
(set-logic QF_NRA)
(declare-const a Real)(declare-const ai Real)(declare-const pa Real)(declare-const pb Real)
(assert (and true (and (<= (- 1.0) ai) (<= ai 1.0)) (and (<= (- 1.0) pa) (<= pa 1.0)) (and (<= (- 1.0) pb) (<= pb 1.0)) (and (<= 0.0 a) (<= a 1.0))))
(assert (not (and true (and (<= (- 3.0) (- (- ai pa) (* a pb))) (<= (- (- ai pa) (* a pb)) 3.0)))))
(check-sat)
(reset)

; one label, one round
; given th == max(r, 0)
; show max(r + l, 0)**2 <= th**2 + 2*th*l + l**2
(set-logic QF_NRA)
(declare-const l Real)(declare-const r Real)(declare-const th Real)
(assert (and true (= th (ite (>= r 0.0) r 0.0))))
(assert (not (and true (<= (* 1.0 (ite (>= (+ r l) 0.0) (+ r l) 0.0) (ite (>= (+ r l) 0.0) (+ r l) 0.0)) (+ (+ (* 1.0 th th) (* (* 2.0 th) l)) (* 1.0 l l))))))
(check-sat)
(reset)

; the rate, where root = √(kT)
; given root >= 0, rest >= 0, products <= 0, max(r, 0)**2 + rest <= 9*root**2 + 2*products
; show r <= 3*root
(set-logic QF_NRA)
(declare-const products Real)(declare-const r Real)(declare-const rest Real)(declare-const root Real)
(assert (and true (>= root 0.0) (>= rest 0.0) (<= products 0.0) (<= (+ (* 1.0 (ite (>= r 0.0) r 0.0) (ite (>= r 0.0) r 0.0)) rest) (+ (* 9.0 (* 1.0 root root)) (* 2.0 products)))))
(assert (not (and true (<= r (* 3.0 root)))))
(check-sat)
(reset)
