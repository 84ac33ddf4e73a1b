(** The polynomial inequalities behind the clip rule. The two largest weights are t ≥ s, and
    their chances are x ≥ y. The equation t(1 − x) = αx says that x is at its lower limit. *)

From KSubmod Require Export Sums.

Section Inequalities.
  Variable α : R.
  Hypothesis range : 25 / 32 <= α <= 1.

  (** The only reason for 25/32: it is just above the root (√17 − 1)/4. *)
  Lemma above_root : 2 <= 2 * α * α + α.
  Proof. nra. Qed.

  Lemma top_at_lower t x : 0 <= t -> t * (1 - x) = α * x -> 2 * x * (1 - t) <= α * (1 - x).
  Proof.
    intros. apply Rmult_le_reg_r with (α + t); [lra|].
    replace (2 * x * (1 - t) * (α + t)) with (2 * t * (1 - t)) by nra.
    replace (α * (1 - x) * (α + t)) with (α * α) by nra. generalize (pow2_ge_0 (2 * t - 1)). nra.
  Qed.

  (** Case A, where P is Σθp over the other labels. *)
  Lemma case_A t x P : 1 / 3 <= x <= 1 / 2 -> t * (1 - x) = α * x ->
    (1 - t) * (1 - x) * (1 - α) <= α * P ->
    (1 - t) * (1 - x) - 2 * (1 - 2 * x) * P <= α * (1 - x) * (1 - x).
  Proof.
    intros ? ?. replace ((1 - t) * (1 - x)) with (1 - x - α * x) by lra. intros.
    apply Rmult_le_reg_l with α; [lra|].
    enough ((1 - x - α * x) * (α - 2 * (1 - 2 * x) * (1 - α)) <= α * α * (1 - x) * (1 - x)) by nra.
    (* The difference is a nonnegative sum of products of these. *)
    assert (0 <= (x - 1 / 3) ^ 2 /\ 0 <= (x - 1 / 3) * (1 / 2 - x) /\ 0 <= (1 / 2 - x) ^ 2 /\
            0 <= (α - 25 / 32) ^ 2 /\ 0 <= (α - 25 / 32) * (1 - α) /\ 0 <= (1 - α) ^ 2) as basis
      by (repeat split; nra).
    clear - basis. nra.
  Qed.

  (** Case B: both x and y are at their lower limits. *)
  Lemma case_B t s x y : 0 <= s <= t -> t + s <= 1 -> 0 <= y <= x -> x + y <= 1 -> 1 < x + 2 * y ->
    t * (1 - x) = α * x -> s * (1 - y) = α * y ->
    2 * y * t + 2 * x * s + (1 - t - s) * Rmax (2 * x) 1 <= α.
  Proof.
    intros. cases.
    - assert (α <= t + s) by nra.
      assert (0 <= (t - s) * (x - y) * (α + t + s)) by (repeat apply Rmult_le_pos; lra).
      assert ((y * t + x * s) * (2 * α + t + s) <= (t + s) * (t + s)) by nra.
      assert (2 * (t + s) * (t + s) <= (α + t + s - 1) * (2 * α + t + s)).
      { assert (between : α <= t + s <= 1) by lra. clear - between range.
        replace s with (t + s - t) by ring. generalize dependent (t + s). intros. nra. }
      apply Rmult_le_reg_r with (2 * α + t + s); lra.
    - assert (α <= t) by nra. assert (y <= 7 / 32) by nra. nra.
  Qed.

  (** (D) at the second of three labels, when the third has the weight r and the chance z = U. *)
  Lemma third_at_upper t x y z r : x + y + z = 1 -> z <= y <= x -> 0 <= r -> x + y <= α ->
    z * (2 + 2 * α) = α + 2 * r -> t * (1 - x) <= α * x ->
    2 * y * t + r * (x + y) <= α * (1 - y).
  Proof.
    intros ? ? ? ? U above. assert (7 / 32 <= z) by (clear above; nra).
    assert (spread : 2 * x * y <= (1 - r - y) * (1 - x)).
    { clear above. replace r with (z - α * (1 / 2 - z)) by lra. clear U.
      assert (2 * (y - z) <= α * (y + z)) by nra.
      assert (x * (y - z) <= (1 - 2 * z) * (y - z)) by nra.
      assert ((1 / 2 - z) * (2 * (y - z)) <= (1 / 2 - z) * (α * (y + z)))
        by (apply Rmult_le_compat_l; lra).
      replace x with (1 - y - z) in * by lra. lra. }
    assert (2 * y * t <= α * (1 - r - y)).
    { apply Rmult_le_reg_r with (1 - x); [lra|].
      apply Rmult_le_compat_l with (r := y) in above; [|lra].
      apply Rmult_le_compat_l with (r := α) in spread; lra. }
    assert (r * (x + y) <= r * α) by now apply Rmult_le_compat_l. lra.
  Qed.

  (** Case C: there are three labels, and the third is at its upper limit.
      These are (C), and (D) at the first and second labels. *)
  Lemma case_C t s x y : 0 <= s <= t -> t + s <= 1 -> y <= x -> 1 < x + 2 * y ->
    (1 - x - y) * (2 + 2 * α) = α + 2 * (1 - t - s) ->
    t * (1 - x) <= α * x -> t * (1 - x) = α * x \/ x = y ->
    2 * y * t + 2 * x * (1 - t) <= α /\
    2 * x * (1 - t) <= α * (1 - x) /\
    2 * y * t + (1 - t - s) * (x + y) <= α * (1 - y).
  Proof.
    intros ? ? ? ? third above first. assert (root := above_root).
    assert (x + y <= α) by nra. repeat split.
    - destruct (Rle_dec (2 * x) α); [nra|]. destruct first; [|lra].
      assert (1 / 2 <= t) by nra. nra.
    - destruct first as [|<-]; [apply top_at_lower; lra|].
      assert (x * (1 + α + (1 - t - s)) <= α) by nra. nra.
    - apply (third_at_upper t x y (1 - x - y)); lra.
  Qed.
End Inequalities.
