(** Hoeffding's lemma, for one draw of a label. *)

From KSubmod Require Export Averages.

Lemma nonincreasing g g' s : 0 <= s ->
  (forall r, 0 <= r -> derivable_pt_lim g r (g' r) /\ g' r <= 0) -> g s <= g 0.
Proof.
  intros [pos | <-] H; [|lra].
  destruct (MVT_cor2 g g' 0 s pos) as (r & ? & ?); [intros; apply H; lra|].
  destruct (H r); nra.
Qed.

(** Applies the rules of differentiation. The derivative in the goal must be open. *)
Ltac differentiate :=
  lazymatch goal with |- derivable_pt_lim ?g _ _ =>
    lazymatch g with
    | fun _ => ?c => apply (derivable_pt_lim_const c)
    | fun s => s => apply derivable_pt_lim_id
    | fun s => @?u s + @?v s => apply (derivable_pt_lim_plus u v); differentiate
    | fun s => @?u s - @?v s => apply (derivable_pt_lim_minus u v); differentiate
    | fun s => @?u s * @?v s => apply (derivable_pt_lim_mult u v); differentiate
    | fun s => @?u s / @?v s => apply (derivable_pt_lim_div u v); [differentiate ..|]
    | fun s => - @?u s => apply (derivable_pt_lim_opp u); differentiate
    | fun s => exp (@?u s) =>
        apply (derivable_pt_lim_comp u exp); [differentiate | apply derivable_pt_lim_exp]
    | exp => apply derivable_pt_lim_exp
    end
  end.

Lemma derivative_is g r d d' : derivable_pt_lim g r d -> d = d' -> derivable_pt_lim g r d'.
Proof. now intros ? <-. Qed.

(** For a variable that is 1 with chance q, and otherwise −1. *)
Lemma two_points q s : 0 <= q <= 1 -> 0 <= s ->
  q * exp s + (1 - q) * exp (- s) <= exp ((2 * q - 1) * s + s * s / 2).
Proof.
  intros ? ?. pose (D r := q * exp r + (1 - q) * exp (- r)).
  pose (D' r := q * exp r - (1 - q) * exp (- r)). pose (bound r := (2 * q - 1) * r + r * r / 2).
  assert (pos : forall r, 0 < D r)
    by (intros; generalize (exp_pos r) (exp_pos (- r)); unfold D; nra).
  assert (start : D 0 = 1 /\ D' 0 = 2 * q - 1) by (unfold D, D'; rewrite Ropp_0, exp_0; lra).
  assert (slope : forall r, 0 <= r -> D' r / D r - r <= D' 0 / D 0 - 0).
  { intros. apply (nonincreasing (fun r => D' r / D r - r) (fun r => - (D' r / D r) ^ 2)); [easy|].
    intros u _. split; [|generalize (pow2_ge_0 (D' u / D u)); lra]. specialize (pos u).
    unfold D, D' in *. eapply derivative_is; [differentiate; lra | unfold Rsqr; field; lra]. }
  assert (falls : D s * exp (- bound s) <= D 0 * exp (- bound 0)).
  { apply (nonincreasing (fun r => D r * exp (- bound r))
      (fun r => (D' r / D r - r - (2 * q - 1)) * (D r * exp (- bound r)))); [easy|].
    intros r Hr%slope. specialize (pos r). split.
    - unfold D, D', bound in *.
      eapply derivative_is; [differentiate; lra | unfold Rsqr; field; lra].
    - destruct start as [E E']. rewrite E, E' in Hr.
      assert (0 < D r * exp (- bound r)) by auto using Rmult_lt_0_compat, exp_pos. nra. }
  replace (- bound 0) with 0 in falls by (unfold bound; lra).
  rewrite exp_0, (proj1 start), exp_Ropp in falls. fold (D s) (bound s).
  assert (P := exp_pos (bound s)).
  assert (exp (bound s) * / exp (bound s) = 1) by (field; lra). nra.
Qed.

Lemma hoeffding k p v M : distribution k p -> 0 <= M -> within k M v ->
  subgaussian (dot k p) (fun i => dot k p v - v i) (M * M).
Proof.
  intros avg%averages_label size W λ ?. set (m := dot k p v).
  assert (- M <= m <= M).
  { split; [rewrite <- (mean_const avg (- M)) | rewrite <- (mean_const avg M)]; apply avg, W. }
  destruct size as [| <-].
  2: { rewrite <- (mean_const avg (exp _)). apply (mean_le avg). intros i ?%W. apply exp_le. nra. }
  (* By convexity, exp(−λu) lies below its chord over [−M, M]. *)
  pose (q u := (M - u) / (2 * M)).
  assert (Q : forall u, - M <= u <= M -> 0 <= q u <= 1 /\ u = (1 - 2 * q u) * M).
  { intros. unfold q. repeat split; [apply le_div | apply div_le | field]; lra. }
  pose (chord u := q u * exp (λ * M) + (1 - q u) * exp (- (λ * M))).
  apply Rle_trans with (dot k p (fun i => exp (λ * m) * chord (v i))).
  - apply (mean_le avg). intros i [? E]%W%Q.
    replace (λ * (m - v i)) with (λ * m + - λ * v i) by lra. rewrite exp_plus.
    apply Rmult_le_compat_l; [left; apply exp_pos|].
    generalize (exp_above_tangent (- λ * v i) (λ * M)) (exp_above_tangent (- λ * v i) (- (λ * M))).
    unfold chord. generalize (exp (- λ * v i)). set (w := q (v i)) in *. rewrite E. intros. nra.
  - rewrite (mean_scale avg).
    rewrite (mean_eq avg _ (fun i => chord 0 + (chord 1 - chord 0) * v i))
      by (intros; unfold chord, q; field; lra).
    rewrite (mean_plus avg), (mean_const avg), (mean_scale avg). fold m.
    replace (chord 0 + (chord 1 - chord 0) * m) with (chord m) by (unfold chord, q; field; lra).
    replace (λ * λ * (M * M) / 2) with (λ * m + ((2 * q m - 1) * (λ * M) + λ * M * (λ * M) / 2))
      by (unfold q; field; lra).
    rewrite exp_plus. apply Rmult_le_compat_l; [left; apply exp_pos|].
    apply two_points; [now apply Q | nra].
Qed.
