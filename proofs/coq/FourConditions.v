(** Four conditions on p make it valid in the general game: p ≥ L, p ≤ U, (C) and (D). *)

From KSubmod Require Export Loss.

(** What label i adds to (C) or (D), against a rival with the chance q. *)
Definition load (θ p : vector) (q : R) i := θ i * Rmax (2 * q) (1 - p i).
Definition condition_C k α θ p :=
  ∑ i ∈ labels k, load θ p (Max m ∈ without i (labels k), p m) i <= α.
Definition condition_D k α θ p m := sum (without m (labels k)) (load θ p (p m)) <= α * (1 - p m).

Section FourConditions.
  Variables (k : nat) (α : R) (θ p b : vector).
  Hypotheses (K : (2 <= k)%nat) (weights : distribution k θ) (dist : distribution k p).
  Hypothesis above_L : forall i, i ∈ labels k -> θ i * (1 - p i) <= α * p i.
  Hypothesis under_U : forall i, i ∈ labels k -> p i * (2 + 2 * α) <= α + 2 * θ i.
  Hypotheses (C : condition_C k α θ p) (D : forall m, m ∈ labels k -> condition_D k α θ p m).
  Hypothesis L : legal false k b.

  (** Label i's share of θ·ℓ̂. *)
  Let share i := θ i * ((1 - p i) * b i + excess k p b i) - α * (p i * b i).
  Let rival i := Max m ∈ without i (labels k), p m.

  (** b is least at m, and next least at m'. *)
  Variables (m m' : nat).
  Hypotheses (Hm : m ∈ labels k) (Hm' : m' ∈ without m (labels k)).
  Hypothesis least : forall l, l ∈ labels k -> b m <= b l.
  Hypothesis second : forall l, l ∈ without m (labels k) -> b m' <= b l.

  Lemma others_mass v : distribution k v -> sum (without m (labels k)) v = 1 - v m.
  Proof. intros [_ <-]. rewrite (sum_split m (labels k)) by auto. lra. Qed.

  (** Raising b above its second least entry only lowers a share, since p ≥ L. *)
  Lemma share_at_most i bound : i ∈ without m (labels k) ->
    (1 - p i) * b m' + excess k p b i <= bound -> share i <= θ i * bound - α * b m' * p i.
  Proof.
    intros Hi ?. assert (0 <= θ i) by (apply weights; auto).
    generalize (second i Hi) (above_L i ltac:(auto)). unfold share. nra.
  Qed.

  (** With no negative gain, θ·ℓ̂ is at most b m times (C), plus b m' − b m times (D). *)
  Lemma shares_nonnegative_gains : 0 <= b m -> sum (labels k) share <= 0.
  Proof.
    intros pos. assert (gap := least m' ltac:(auto)).
    assert (dips : forall i, i ∈ labels k -> exists l s, excess k p b i = (2 * p l + p i - 1) * s /\
      p l <= rival i /\ 0 <= s /\ (s <= b m \/ l = m /\ i <> m /\ s <= b m')).
    { intros i Hi. specialize (least i Hi).
      destruct (excess_cases k p b i) as [[]|(_ & l & s & (? & ? & _ & held) & ->)]; try easy;
        [lra|].
      exists l, s. repeat split; [now apply le_maximum | easy|].
      destruct (Nat.eq_dec l m) as [->|]; [right; repeat split; auto; indices | auto]. }
    assert (own : share m <= b m * load θ p (rival m) m - α * b m * p m).
    { destruct (dips m Hm) as (l & s & E & ? & ? & [|]); [|easy].
      assert ((1 - p m) * b m + excess k p b m <= b m * Rmax (2 * rival m) (1 - p m))
        by (rewrite E; cases; nra).
      generalize (proj1 weights m Hm). unfold share, load. nra. }
    assert (others : sum (without m (labels k)) share <= ∑ i ∈ without m (labels k),
      (b m * load θ p (rival i) i + (b m' - b m) * load θ p (p m) i - α * b m' * p i)).
    { apply sum_le. intros i Hi. unfold load.
      eapply Rle_trans; [apply (share_at_most i
        (b m * Rmax (2 * rival i) (1 - p i) + (b m' - b m) * Rmax (2 * p m) (1 - p i)) Hi) | lra].
      destruct (dips i ltac:(auto)) as (l & s & -> & ? & ? & [|(-> & _ & ?)]); cases; nra. }
    revert others. linearity. rewrite (others_mass p dist).
    generalize C (D m Hm). unfold condition_C, condition_D, rival in *.
    rewrite !(sum_split m (labels k)) by auto. nra.
  Qed.

  (** With a negative gain, it is at most b m' + b m times (D), plus −b m times p m ≤ U m. *)
  Lemma shares_negative_gain : b m < 0 -> sum (labels k) share <= 0.
  Proof.
    intros neg. assert (gap : 0 <= b m' + b m) by (apply L; indices).
    assert (own : excess k p b m = (1 - p m) * b m)
      by (destruct (excess_cases k p b m) as [[]|[]]; easy || lra).
    assert (others : sum (without m (labels k)) share <= ∑ i ∈ without m (labels k),
      (- b m * 2 * p m * θ i + (b m' + b m) * load θ p (p m) i - α * b m' * p i)).
    { apply sum_le. intros i Hi. unfold load.
      eapply Rle_trans; [apply (share_at_most i
        (- b m * 2 * p m + (b m' + b m) * Rmax (2 * p m) (1 - p i)) Hi) | lra].
      specialize (second i Hi).
      destruct (excess_cases k p b i) as [[]|(_ & l & s & (? & ? & ? & held) & ->)]; auto; [lra|].
      destruct (Nat.eq_dec l m) as [->|].
      - specialize (held m' Hm'). cases; nra.
      - specialize (held m ltac:(auto)). lra. }
    revert others. linearity. rewrite (others_mass p dist), (others_mass θ weights).
    rewrite (sum_split m (labels k)) by auto. unfold share at 2. rewrite own.
    generalize (D m Hm) (under_U m Hm). unfold condition_D. nra.
  Qed.
End FourConditions.

(** θ·ℓ̂ as a sum of shares. *)
Lemma weighted_loss mono k α θ p b : distribution k θ ->
  dot k θ (worst_loss mono k α p b) = ∑ i ∈ labels k,
    (θ i * ((1 - p i) * b i + (if mono then 0 else excess k p b i)) - α * (p i * b i)).
Proof.
  intros dist. rewrite sum_minus, sum_scale. fold (dot k p b).
  rewrite <- (dot_const k θ dist (α * dot k p b)). unfold dot at 1 2. rewrite <- sum_minus.
  apply sum_eq. intros. unfold worst_loss. lra.
Qed.

Lemma four_conditions_suffice k α θ p b :
  (2 <= k)%nat -> distribution k θ -> distribution k p ->
  (forall i, i ∈ labels k -> θ i * (1 - p i) <= α * p i) ->
  (forall i, i ∈ labels k -> p i * (2 + 2 * α) <= α + 2 * θ i) ->
  condition_C k α θ p -> (forall m, m ∈ labels k -> condition_D k α θ p m) ->
  legal false k b -> dot k θ (worst_loss false k α p b) <= 0.
Proof.
  intros K. intros. rewrite weighted_loss by easy.
  destruct (argmin (labels k) b 1%nat) as (m & ? & ?); [auto|].
  destruct (another_label k m K) as (l & (m' & ? & ?)%(argmin _ b)).
  destruct (Rlt_le_dec (b m) 0).
  - now apply shares_negative_gain with m m'.
  - now apply shares_nonnegative_gains with m m'.
Qed.
