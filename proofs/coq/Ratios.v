(** The paper's form of the regret, for values in [0, 1]: Theorems 3.6 and 4.2. *)

From KSubmod Require Export Regret.

Lemma oblivious_total adv h h' o :
  oblivious adv -> length h = length h' -> total adv h o = total adv h' o.
Proof.
  intros H. revert h'. unfold total. induction h; intros [|x' h'] [=]; [easy|].
  simpl. now rewrite (H h h'), (IHh h').
Qed.

Lemma total_empty n k adv h : (forall h, unit_valued n k (adv h)) -> 0 <= total adv h empty.
Proof.
  intros unit. unfold total.
  induction h; simpl; [|destruct (unit h empty ltac:(clear; pointwise))]; lra.
Qed.

Lemma theorem_3_6_proof : theorem_3_6_statement.
Proof.
  intros mono k α proved n adv T H regret.
  assert (avg := expectation_averages mono n k α adv proved T).
  destruct (alpha_range _ _ _ proved) as [? _].
  assert (V0 : valid n k empty) by (clear; pointwise).
  destruct (regret_proof mono n k α 1 adv T proved Rle_0_1) as [adaptive fixed]; [apply H| |].
  { intros h x j (V & ? & _) i ?. destruct (H h) as [_ unit].
    generalize (unit x V) (unit (set x j i) ltac:(apply valid_set; easy || indices)).
    unfold gain. lra. }
  (* As f(0) ≥ 0, a bound B on any upper estimate of the shortfall gives the regret B/(1 + α). *)
  assert (scaled : forall best B,
    (forall h, possible n k T h -> optimum n k adv h <= best h) ->
    expectation mono n k α adv T
      (fun h => best h - (reward adv h + α * (reward adv h - total adv h empty))) <= B ->
    regret <= 1 / (1 + α) * B).
  { intros best B above bound. assert (0 < 1 / (1 + α)) by (apply Rdiv_lt_0_compat; lra).
    eapply Rle_trans; [|apply Rmult_le_compat_l, bound; lra].
    rewrite <- (mean_scale avg). apply (mean_le avg). intros h ?%above.
    assert (0 <= total adv h empty) by apply (total_empty n k), H.
    apply Rmult_le_reg_r with (1 + α); [lra|]. field_simplify; nra. }
  split.
  - generalize (scaled (optimum n k adv) _ ltac:(intros; lra) adaptive). lra.
  - intros blind. pose (h0 := repeat empty T).
    destruct (maximum_attained _ (fun o => total adv h0 o) _ (proj2 (in_all_assignments _ _ _) V0))
      as (o & V%in_all_assignments & E).
    eapply Rle_trans; [apply (scaled (fun h => total adv h o)), (fixed o V) | lra].
    intros h [len _]. rewrite <- (repeat_length empty T) in len.
    rewrite (oblivious_total adv h h0), <- E by easy. right. unfold optimum. f_equal.
    extensionality o'. now apply oblivious_total.
Qed.

Lemma achieves_at mono k α ratio :
  playable mono k -> least_alpha mono k <= α <= 1 -> ratio = 1 / (1 + α) -> achieves mono k α ratio.
Proof. intros ? ? ->. now apply theorem_3_6_proof. Qed.

Lemma inverse_between k low : (1 <= low <= k)%nat -> 1 <= INR k /\ 0 <= 1 / INR k <= 1 / INR low.
Proof.
  intros [?%(le_INR 1) ?%le_INR]. simpl in *. split; [lra|]. split; [apply le_div; lra|].
  apply Rmult_le_compat_l, Rinv_le_contravar; lra.
Qed.

Lemma ratios_proof : ratios_statement.
Proof.
  intros k. split; [|split]; intros K; apply achieves_at; unfold playable, least_alpha; try lia.
  - destruct (inverse_between k 1); [lia|]. destruct (k <=? 2); cases; lra.
  - lra.
  - assert (k = 3 \/ k = 4)%nat as [-> | ->] by lia; simpl; cases; lra.
  - lra.
  - destruct (inverse_between k 5); [lia|].
    destruct (Nat.leb_spec k 2); [lia|]. simpl in *. cases; lra.
  - destruct (inverse_between k 1); [lia|]. field. lra.
Qed.

Lemma theorem_4_2_proof : theorem_4_2_statement.
Proof.
  intros k K. destruct (inverse_between k 1); [lia|].
  apply achieves_at; [easy | simpl; lra | field; lra].
Qed.
