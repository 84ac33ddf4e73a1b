(** The learner's draws: [draw] and [expectation] are means, and their noise is subgaussian. *)

From KSubmod Require Export Assignments Distance Hoeffding.

Section OneRound.
  Variables (k : nat) (p : nat -> vector).
  Hypothesis dist : forall j, distribution k (p j).

  Lemma draw_averages n : averages (full n k) (draw n k p).
  Proof.
    induction n as [|n IH]; [apply averages_point; pointwise|].
    apply (averages_then _ (fun i => i ∈ labels k) _ _ (fun _ => dot k (p n))
      (fun x => set x n) IH).
    - intros. now apply averages_label.
    - clear. intros. pointwise.
  Qed.

  (** Each element j has a vector v, which may depend on the labels before j. The noise is its
      mean under p, less its entry at the drawn label. *)
  Variable v : assignment -> nat -> vector.
  Definition round_noise n x :=
    ∑ j ∈ elements n, (dot k (p j) (v (before j x) j) - v (before j x) j (x j)).

  Lemma round_noise_subgaussian M n : 0 <= M ->
    (forall x j, (j < n)%nat -> valid j k x -> within k M (v x j)) ->
    subgaussian (draw n k p) (round_noise n) (INR n * (M * M)).
  Proof.
    intros size.
    induction n as [|n IH]; intros W λ pos; [apply exp_le; unfold round_noise; simpl; lra|].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
    apply (subgaussian_then _ (fun i => i ∈ labels k) _ (fun _ => dot k (p n)) (round_noise n)
      (fun x i => dot k (p n) (v (before n x) n) - v (before n x) n i)
      (fun x i => round_noise (S n) (set x n i)) _ _ (draw_averages n)); auto; clear IH.
    - intros x ?. split; [now apply averages_label|].
      apply hoeffding, W; auto. clear W dist. pointwise.
    - clear. intros x i. unfold round_noise. rewrite sum_elements_S.
      assert (same : forall j, (j <= n)%nat -> before j (set x n i) = before j x)
        by (intros; pointwise).
      f_equal; [apply sum_eq; intros|]; rewrite same by indices; unfold set; cases; easy || indices.
  Qed.
End OneRound.

Section AllRounds.
  Variables (mono : bool) (n k : nat) (α : R) (adv : adversary).
  Hypothesis proved : proved_alpha mono k α.

  Lemma strategy_distribution h j : distribution k (strategy mono k α adv h j).
  Proof. apply clip_rule_proof; auto using positive_total_nonnegative. Qed.

  Definition possible T (h : history) := length h = T /\ Forall (full n k) h.

  Lemma expectation_averages T : averages (possible T) (expectation mono n k α adv T).
  Proof. apply repeated_averages. auto using draw_averages, strategy_distribution. Qed.

  (** Now v may also depend on the round's function. *)
  Variable v : objective -> assignment -> nat -> vector.
  Fixpoint noise (h : history) :=
    match h with
    | [] => 0
    | x :: past => noise past + round_noise k (strategy mono k α adv past) (v (adv past)) n x
    end.

  Lemma noise_subgaussian M T : 0 <= M ->
    (forall h x j, (j < n)%nat -> valid j k x -> within k M (v (adv h) x j)) ->
    subgaussian (expectation mono n k α adv T) noise (INR T * (INR n * (M * M))).
  Proof.
    intros size W. induction T as [|T IH]; intros λ pos; [apply exp_le; simpl; lra|].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
    apply (subgaussian_then _ (full n k) _ (fun h => draw n k (strategy mono k α adv h)) noise
      (fun h => round_noise k (strategy mono k α adv h) (v (adv h)) n)
      (fun h x => noise (x :: h)) _ _ (expectation_averages T)); auto.
    auto using draw_averages, round_noise_subgaussian, strategy_distribution.
  Qed.
End AllRounds.
