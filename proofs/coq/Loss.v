(** The closed form of ℓ̂ is the largest loss over the hidden gains. *)

From KSubmod Require Export Sums.

Section Means.
  Variables (k : nat) (p : vector).
  Hypothesis dist : distribution k p.

  Lemma dot_le a b : (forall i, i ∈ labels k -> a i <= b i) -> dot k p a <= dot k p b.
  Proof. intros H. apply sum_le. intros. apply Rmult_le_compat_l; [apply dist|]; auto. Qed.

  Lemma dot_const s : dot k p (fun _ => s) = s.
  Proof. unfold dot. linearity. destruct dist as [_ ->]. lra. Qed.

  Lemma dot_within M a : within k M a -> - M <= dot k p a <= M.
  Proof.
    intros H. split; [rewrite <- (dot_const (- M)) | rewrite <- (dot_const M)]; apply dot_le, H.
  Qed.

  (** The vector a, with the entry u at label i. *)
  Definition put (i : nat) (u : R) (a : vector) : vector := fun l => if l =? i then u else a l.

  Lemma dot_put i u a : i ∈ labels k -> dot k p (put i u a) = dot k p a + p i * (u - a i).
  Proof.
    intros. unfold dot, put. rewrite !(sum_split i (labels k)), Nat.eqb_refl by auto.
    rewrite (sum_eq _ _ (fun l => p l * a l)); [lra|]. intros. cases; [indices | easy].
  Qed.

  Lemma chance_at_most_1 i : i ∈ labels k -> 0 <= p i <= 1.
  Proof. destruct dist as [N <-]. split; [auto | now apply term_le_sum]. Qed.
End Means.

Section GeneralGame.
  Variables (k : nat) (p b : vector) (i : nat).
  Hypotheses (K : (2 <= k)%nat) (L : legal false k b) (Hi : i ∈ labels k).

  (** The hidden gains may be −s at label m, and s at the others. *)
  Definition may_dip m s :=
    m ∈ without i (labels k) /\ 0 <= s /\ - s <= b m /\
    forall l, l ∈ without m (labels k) -> s <= b l.

  Let least m := Min l ∈ without m (labels k), b l.

  Lemma least_spec m :
    (forall l, l ∈ without m (labels k) -> least m <= b l) /\
    exists l, l ∈ without m (labels k) /\ least m = b l.
  Proof.
    destruct (another_label k m K) as [l Hl].
    split; [intros; now apply minimum_le | now apply (minimum_attained _ _ l)].
  Qed.

  Lemma may_dip_iff m s :
    may_dip m s <-> m ∈ without i (labels k) /\ Rmax 0 (- b m) <= s <= least m.
  Proof.
    destruct (least_spec m) as (lower & l & Hl & E). split.
    - intros (? & ? & ? & H). specialize (H l Hl). split; [easy | cases; lra].
    - intros (? & H & ?). repeat split; [easy | revert H; cases; lra ..|]. intros ? ?%lower. lra.
  Qed.

  (** The excess is linear in s, so it is largest at an end of the range of s. *)
  Lemma excess_upper m s : 0 <= b i -> may_dip m s -> (2 * p m + p i - 1) * s <= excess k p b i.
  Proof.
    intros ? (? & range)%may_dip_iff. unfold excess. destruct (at_most_spec 0 (b i)); [|lra].
    eapply Rle_trans; [|apply (le_maximum _ _ m), filter_In]; cbv beta; fold (least m).
    - apply Rmax_Rle. destruct (Rle_dec 0 (2 * p m + p i - 1)); [left | right]; nra.
    - split; [easy|]. revert range. cases; easy || lra.
  Qed.

  (** A label with the least gain outside i may always dip. *)
  Lemma some_dip : 0 <= b i -> exists m, may_dip m (Rmax 0 (- b m)).
  Proof.
    intros. destruct (another_label k i K) as (l & (m & Hm & lowest)%(argmin _ b)). clear l.
    exists m. repeat split; [easy | cases; lra ..|]. intros l ?.
    assert (0 <= b l + b m) by (apply L; indices).
    destruct (Nat.eq_dec l i) as [->|]; [|assert (b m <= b l) by auto]; cases; lra.
  Qed.

  Lemma excess_cases :
    b i < 0 /\ excess k p b i = (1 - p i) * b i \/
    0 <= b i /\ exists m s, may_dip m s /\ excess k p b i = (2 * p m + p i - 1) * s.
  Proof.
    unfold excess. destruct (at_most_spec 0 (b i)) as [pos|]; [right | now left]. split; [easy|].
    destruct (some_dip pos) as [m0 [? range]%may_dip_iff].
    edestruct @maximum_attained with (a := m0) as (m & Hm & ->).
    { apply filter_In. split; [easy|]. fold (least m0). revert range. cases; easy || lra. }
    apply filter_In in Hm as [? room]. fold (least m) in room |- *. exists m.
    assert (Rmax 0 (- b m) <= least m).
    { destruct (least_spec m) as (_ & l & ? & E).
      assert (0 <= b l + b m) by (apply L; indices). revert room. cases; easy || lra. }
    apply Rmax_case; eexists; (split; [apply may_dip_iff | reflexivity]); split; easy || lra.
  Qed.

  Hypothesis dist : distribution k p.
  Let advantage := (1 - p i) * b i + excess k p b i.

  (** With one entry u at i, and −s at m, and s at the rest. *)
  Lemma dot_dip u m s : m ∈ without i (labels k) ->
    u - dot k p (put i u (put m (- s) (fun _ => s))) = (1 - p i) * u + (2 * p m + p i - 1) * s.
  Proof. intros. rewrite !dot_put, dot_const by auto. unfold put. cases; [indices | lra]. Qed.

  (** Hidden gains have at most one negative entry, and it holds the others up. *)
  Lemma advantage_upper a : hidden false k a b -> a i - dot k p a <= advantage.
  Proof.
    intros [La under]. unfold advantage. assert (ai := under i Hi).
    assert (Pi := chance_at_most_1 k p dist i Hi). destruct (Rlt_le_dec (b i) 0) as [|pos].
    - destruct excess_cases as [[_ ->]|[]]; [|lra].
      assert (H0 : dot k p (put i (a i) (fun _ => - a i)) <= dot k p a).
      { apply dot_le; [easy|]. intros l ?. unfold put. cases; [subst; lra|].
        assert (0 <= a l + a i) by auto. lra. }
      rewrite dot_put, dot_const in H0 by easy. nra.
    - destruct (another_label k i K) as (l & (m & Hm & lowest)%(argmin _ a)). clear l.
      pose (s := Rmax 0 (- a m)).
      assert (held : forall l, l ∈ without m (labels k) -> l <> i -> s <= a l).
      { intros l ? ?. assert (0 <= a l + a m) by (apply La; indices).
        assert (a m <= a l) by auto. unfold s. cases; lra. }
      assert (dip : may_dip m s).
      { assert (a m <= b m) by auto. assert (0 <= a i + a m) by (apply La; indices).
        repeat split; [easy | unfold s; cases; lra ..|]. intros l ?.
        destruct (Nat.eq_dec l i) as [->|]; [unfold s; cases; lra|].
        apply Rle_trans with (a l); auto. }
      assert (dot k p (put i (a i) (put m (- s) (fun _ => s))) <= dot k p a).
      { apply dot_le; [easy|]. intros l ?. unfold put.
        cases; subst; [lra | unfold s; cases; lra | auto]. }
      generalize (dot_dip (a i) m s Hm) (excess_upper m s pos dip). nra.
  Qed.

  Lemma advantage_attained : exists a,
    hidden false k a b /\ a i - dot k p a = advantage /\ forall M, within k M b -> within k M a.
  Proof.
    unfold advantage.
    destruct excess_cases as [[? ->]|(? & m & s & (Hm & ? & ? & held) & ->)].
    - exists (put i (b i) (fun _ => - b i)). rewrite dot_put, dot_const by easy. unfold put.
      split; [split | split].
      + intros l l' ? ? ?. cases; lra || lia.
      + intros l ?. cases; [subst; lra|]. assert (0 <= b l + b i) by auto. lra.
      + rewrite Nat.eqb_refl. lra.
      + intros M W l ?. specialize (W i Hi). cases; lra.
    - exists (put i (b i) (put m (- s) (fun _ => s))). rewrite <- dot_dip by easy.
      assert (s <= b i) by auto. unfold put. split; [split | split].
      + intros l l' ? ? ?. cases; lra || lia.
      + intros l ?. cases; subst; auto; lra.
      + now rewrite Nat.eqb_refl.
      + intros M W l ?. specialize (W i Hi). cases; lra.
  Qed.
End GeneralGame.

Lemma worst_loss_proof : worst_loss_statement.
Proof.
  intros [] k α p b i K dist L Hi; unfold loss, worst_loss; split.
  - intros a [La under].
    assert (H : dot k p (put i (a i) (fun _ => 0)) <= dot k p a).
    { apply dot_le; [easy|]. intros l ?. unfold put. cases; [subst; lra | auto]. }
    rewrite dot_put, dot_const in H by easy.
    generalize (under i Hi) (chance_at_most_1 k p dist i Hi). nra.
  - exists (put i (b i) (fun _ => 0)). rewrite dot_put, dot_const by easy. unfold put.
    split; [split | split].
    1-2: intros l ?; cases; subst; auto; lra.
    + rewrite Nat.eqb_refl. lra.
    + intros M W l ?. specialize (W i Hi). cases; lra.
  - intros a H%(advantage_upper k p b i); easy || lra.
  - destruct (advantage_attained k p b i) as (a & ? & E & ?); try easy. exists a. now rewrite E.
Qed.

(** Each entry of ℓ̂ is at most 3·max|b| in size, or 2·max|b| in the monotone game. *)
Lemma worst_loss_within mono k α p b M :
  playable mono k -> 0 <= α <= 1 -> distribution k p -> legal mono k b -> within k M b ->
  within k ((if mono then 2 else 3) * M) (worst_loss mono k α p b).
Proof.
  intros K ? dist L W i Hi. assert (mean := dot_within k p dist M b W). destruct mono.
  - generalize (W i Hi) (chance_at_most_1 k p dist i Hi). unfold worst_loss. nra.
  - destruct (worst_loss_proof false k α p b i K dist L Hi) as (_ & a & _ & <- & box).
    generalize (box M W i Hi) (dot_within k p dist M a (box M W)). unfold loss. nra.
Qed.
