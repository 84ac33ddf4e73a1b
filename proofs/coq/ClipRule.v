(** The clip rule is a valid halfspace oracle, in both games. *)

From KSubmod Require Export ClipLevel ClipConditions.

Lemma playable_labels mono k : playable mono k -> (1 <= k)%nat /\ 1 <= INR k.
Proof.
  intros. assert (1 <= k)%nat by (destruct mono; simpl in *; unfold playable in *; lia).
  split; [easy | now apply (le_INR 1)].
Qed.

Lemma alpha_range mono k α : proved_alpha mono k α ->
  0 <= α <= 1 /\ INR k - 1 <= α * INR k /\ (mono = false -> 25 / 32 <= α /\ (k = 2%nat -> α = 1)).
Proof.
  intros [[_ K]%playable_labels H]. assert (1 / INR k * INR k = 1) by (field; lra).
  assert (0 <= 1 / INR k <= 1) by nra. revert H. unfold least_alpha.
  destruct mono; [|destruct (Nat.leb_spec k 2)]; cases; repeat split; easy || lia || nra.
Qed.

Lemma normalised_spec k θ : 1 <= INR k -> nonnegative k θ ->
  distribution k (normalised k θ) /\
  forall i, i ∈ labels k -> θ i = sum (labels k) θ * normalised k θ i.
Proof.
  intros K N. unfold distribution, normalised. cases; repeat split.
  - intros i _. apply le_div; lra.
  - rewrite sum_const, count_labels. field. lra.
  - intros i Hi. generalize (term_le_sum _ θ i N Hi) (N i Hi). intros.
    replace (sum (labels k) θ) with 0; lra.
  - intros i ?%N. apply le_div; lra.
  - unfold Rdiv. rewrite sum_scale_r. field. lra.
  - intros. field. lra.
Qed.

Section Normalised.
  Variables (mono : bool) (k : nat) (α : R) (θ : vector).
  Hypotheses (proved : proved_alpha mono k α) (weights : distribution k θ).
  Let L := lower α θ.
  Let U := upper mono α θ.
  Let p := clip L U (level k L U).
  Let K := proj2 (playable_labels mono k (proj1 proved)).

  (** α = 0 only for k = 1, where the one weight is 1. *)
  Lemma lower_spec i : i ∈ labels k -> 0 <= θ i <= 1 /\ 0 < α + θ i /\ L i * (α + θ i) = θ i.
  Proof.
    intros Hi. assert (range := chance_at_most_1 k θ weights i Hi).
    enough (0 < α + θ i) by (repeat split; try easy; unfold L, lower; field; lra).
    destruct (alpha_range _ _ _ proved) as (? & ? & _). destruct (Nat.eq_dec k 1) as [E|].
    - destruct weights as [_ one]. rewrite E in one.
      replace i with 1%nat by indices. simpl in one. lra.
    - assert (INR 2 <= INR k) by (apply le_INR; indices). simpl in *. nra.
  Qed.

  Lemma upper_spec i : mono = false -> U i * (2 + 2 * α) = α + 2 * θ i.
  Proof.
    destruct (alpha_range _ _ _ proved). unfold U, upper. intros ->. field. lra.
  Qed.

  Lemma limits_ordered i : i ∈ labels k -> 0 <= L i <= U i.
  Proof.
    intros (? & ? & ?)%lower_spec. destruct (alpha_range _ _ _ proved) as (? & _ & general).
    split; [nra|]. unfold U, upper. destruct mono; [nra|]. destruct general as [? _]; [easy|].
    apply le_div; [lra|]. apply Rmult_le_reg_r with (α + θ i); [easy|].
    generalize (pow2_ge_0 (3 * θ i - 1)). nra.
  Qed.

  (** L lies below its tangent at θ = 1/k. *)
  Lemma lower_mass : sum (labels k) L <= 1.
  Proof.
    destruct (alpha_range _ _ _ proved) as (? & ? & _).
    pose (w := 1 / INR k). assert (w * INR k = 1) by (unfold w; field; lra).
    assert (0 < w <= 1) by nra. assert (1 - w <= α) by nra.
    termwise (fun i => w * w + (1 - w) * θ i).
    - intros i (? & ? & E)%lower_spec. apply Rmult_le_reg_r with (α + θ i); [easy|]. rewrite E.
      assert (0 <= (1 - w) * (θ i - w) ^ 2) by (apply Rmult_le_pos; [lra | apply pow2_ge_0]).
      assert (0 <= (α - (1 - w)) * (w * w + (1 - w) * θ i)) by (apply Rmult_le_pos; nra). lra.
    - rewrite sum_plus, sum_const, sum_scale, count_labels, (proj2 weights). nra.
  Qed.

  Lemma upper_mass : mono = false -> sum (labels k) U * (2 + 2 * α) = INR k * α + 2.
  Proof.
    intros. rewrite <- sum_scale_r, (sum_eq _ _ (fun i => α + 2 * θ i)) by auto using upper_spec.
    linearity. rewrite count_labels, (proj2 weights). lra.
  Qed.

  Lemma between_limits i : i ∈ labels k -> 0 <= L i <= p i /\ p i <= U i.
  Proof. intros ?%limits_ordered. unfold p, clip. cases; lra. Qed.

  Lemma clipped_distribution : distribution k p.
  Proof.
    split; [intros i ?%between_limits; lra|].
    apply level_mass; [exact limits_ordered | split; [exact lower_mass|]].
    destruct (bool_dec mono false) as [E|E%not_false_is_true].
    - generalize (upper_mass E) (alpha_range _ _ _ proved) (proj1 proved).
      rewrite E. intros ? [? _] K2%le_INR. simpl in K2. nra.
    - unfold U, upper. rewrite E, sum_const, count_labels. lra.
  Qed.

  Lemma clipped_above_L i : i ∈ labels k -> θ i * (1 - p i) <= α * p i.
  Proof. intros Hi. generalize (lower_spec i Hi) (between_limits i Hi). nra. Qed.

  Lemma valid_if_monotone b : legal true k b -> dot k θ (worst_loss true k α p b) <= 0.
  Proof.
    intros N. rewrite weighted_loss by easy. termwise (fun _ : nat => 0); [|linearity; lra].
    intros i Hi. generalize (N i Hi) (clipped_above_L i Hi). nra.
  Qed.

  Hypothesis general : mono = false.

  Lemma clipped_under_U i : i ∈ labels k -> p i * (2 + 2 * α) <= α + 2 * θ i.
  Proof.
    intros ?%between_limits. destruct (alpha_range _ _ _ proved) as [? _].
    rewrite <- upper_spec by easy. nra.
  Qed.

  (** With two labels, α = 1 and p = U. *)
  Lemma conditions_for_two : k = 2%nat ->
    condition_C k α θ p /\ forall m, m ∈ labels k -> condition_D k α θ p m.
  Proof.
    intros two. assert (one : α = 1) by now apply (alpha_range _ _ _ proved).
    generalize (clipped_under_U 1 ltac:(auto)) (clipped_under_U 2 ltac:(auto))
      (proj1 weights 1%nat ltac:(auto)) (proj1 weights 2%nat ltac:(auto))
      (proj2 clipped_distribution) (proj2 weights).
    generalize p as q. rewrite two, one. unfold condition_C, condition_D, load. simpl. intros.
    assert (q 2%nat = 1 - q 1%nat /\ θ 1%nat = 2 * q 1%nat - 1 / 2 /\ θ 2%nat = 3 / 2 - 2 * q 1%nat)
      as (E1 & E2 & E3) by lra.
    generalize (pow2_ge_0 (2 * q 1%nat - 1)).
    split; [|intros m [<-|[<-|[]]]; simpl]; rewrite ?E1, ?E2, ?E3; cases; nra.
  Qed.

  Lemma clipped_ordered i l : i ∈ labels k -> l ∈ labels k -> θ i <= θ l -> p i <= p l.
  Proof.
    intros (? & ? & ?)%lower_spec (? & ? & ?)%lower_spec ?.
    destruct (alpha_range _ _ _ proved) as [? _].
    assert (L l <= 1) by nra. assert (L i <= L l) by nra.
    assert (U i <= U l) by (generalize (upper_spec i general) (upper_spec l general); nra).
    unfold p, clip. cases; lra.
  Qed.

  Lemma valid_in_general b : legal false k b -> dot k θ (worst_loss false k α p b) <= 0.
  Proof.
    assert (K2 : (2 <= k)%nat) by (generalize (proj1 proved); now rewrite general).
    assert (dist := clipped_distribution).
    enough (condition_C k α θ p /\ forall m, m ∈ labels k -> condition_D k α θ p m) as []
      by (apply four_conditions_suffice; auto using clipped_above_L, clipped_under_U).
    destruct (Nat.eq_dec k 2); [now apply conditions_for_two|].
    destruct (alpha_range _ _ _ proved) as (? & ? & [? _]); [easy|].
    destruct (argmax (labels k) θ 1%nat) as (one & ? & ?); [auto|].
    destruct (another_label k one K2) as (l & (two & ? & ?)%(argmax _ θ)).
    apply conditions_hold with (level k L U) one two;
      auto using clipped_above_L, clipped_ordered; [lia | lra |..]; intros i Hi.
    - generalize (lower_spec i Hi) (limits_ordered i Hi). unfold p, clip. cases; lra.
    - generalize (upper_spec i general). unfold p, clip. cases; lra.
  Qed.
End Normalised.

Lemma clip_rule_proof : clip_rule_statement.
Proof.
  intros mono k α θ proved N p L U.
  destruct (normalised_spec k θ (proj2 (playable_labels _ _ (proj1 proved))) N) as [weights scaled].
  assert (dist : distribution k p) by now apply clipped_distribution.
  split; [easy | split].
  - intros b ?. assert (dot k (normalised k θ) (worst_loss mono k α p b) <= 0).
    { destruct mono; [now apply valid_if_monotone | now apply valid_in_general]. }
    unfold dot in *.
    erewrite sum_eq, sum_scale by (intros i Hi; rewrite (scaled i Hi); apply Rmult_assoc).
    generalize (sum_nonneg _ θ N). nra.
  - intros c i E. apply clip_unique. exact (eq_trans E (eq_sym (proj2 dist))).
Qed.
