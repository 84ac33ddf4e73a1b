(** Pivotal sampling keeps the budget, and earns at least what θ would at its own gains. *)

From KSubmod Require Export Regret.

Lemma count_picked n x : INR (length (picked n x)) = ∑ j ∈ elements n, (if x j =? 0 then 0 else 1).
Proof.
  unfold picked. induction (elements n) as [|j l IH]; [easy|].
  rewrite sum_cons, <- IH. cbn [filter].
  cases; cbn [length]; rewrite ?S_INR; lra.
Qed.

Lemma count_after_pick n x j i :
  (j < n)%nat -> INR (length (picked n (set x j i))) <= INR (length (picked n x)) + 1.
Proof.
  intros. rewrite !count_picked, !(sum_split j (elements n)) by auto.
  rewrite (sum_eq _ _ (fun e => if x e =? 0 then 0 else 1)); [cases; lra|].
  intros e [_ E%Nat.eqb_neq]%in_without. unfold set. now rewrite E.
Qed.

Lemma pick_toss k θ j x c g g' :
  pick k θ j x (fun y => toss c (g y) (g' y)) = toss c (pick k θ j x g) (pick k θ j x g').
Proof. unfold pick, toss, dot. rewrite <- !sum_scale, <- sum_plus. apply sum_eq. intros. lra. Qed.

Lemma picks_commute k θ j h x g : j <> h ->
  pick k θ j x (fun y => pick k θ h y g) = pick k θ h x (fun y => pick k θ j y g).
Proof.
  intros. unfold pick, dot. do 2 (erewrite sum_eq by (intros; symmetry; apply sum_scale); symmetry).
  rewrite sum_swap. apply sum_eq. intros i _. apply sum_eq. intros l _.
  replace (set (set x j l) h i) with (set (set x h i) j l) by pointwise. lra.
Qed.

(** After a meeting, the holder is picked with chance r, the element with q, and both with w. *)
Lemma meeting_law k θ j x h r g :
  let q := chance k θ j in let w := Rmax 0 (r + q - 1) in
  0 <= r < 1 -> 0 <= q <= 1 -> r = 0 \/ h <> j ->
  meeting k θ j (x, h, r) (fun state => last_holder k θ state g) =
  w * pick k θ h x (fun y => pick k θ j y g) + (r - w) * pick k θ h x g +
  (q - w) * pick k θ j x g + (1 - r - q + w) * g x.
Proof.
  intros q w ? ? distinct. unfold meeting, last_holder, w.
  fold q. destruct (at_most_spec 1 (r + q)).
  - rewrite Rmax_right, !pick_toss by lra. unfold toss. destruct distinct.
    + replace q with 1 by lra. subst r. field.
    + rewrite (picks_commute k θ j h) by auto. field. lra.
  - rewrite Rmax_left by lra. unfold toss. destruct (Req_dec (r + q) 0); [|now field].
    replace q with 0 by lra. replace r with 0 by lra. lra.
Qed.

Section Pivotal.
  Variables (n k B : nat) (θ : table).
  Hypotheses (K : (1 <= k)%nat) (feasible : in_polytope n k B θ).

  Lemma row_spec j : (j < n)%nat ->
    0 <= chance k θ j <= 1 /\ averages (fun i => i ∈ labels k) (dot k (normalised k (θ j))) /\
    forall v, dot k (θ j) v = chance k θ j * dot k (normalised k (θ j)) v.
  Proof.
    intros. destruct (proj1 feasible j) as [N ?]; [auto|].
    destruct (normalised_spec k (θ j) (le_INR 1 k K) N) as [? scaled].
    split; [split; [now apply sum_nonneg | easy] | split; [now apply averages_label|]].
    intros. unfold dot. rewrite <- sum_scale. apply sum_eq. intros i ->%scaled. unfold chance. lra.
  Qed.

  Lemma pick_averages {A} (support : A -> Prop) j x (next : assignment -> A) : (j < n)%nat ->
    (forall i, i ∈ labels k -> support (next (set x j i))) ->
    averages support (fun g => pick k θ j x (fun y => g (next y))).
  Proof.
    intros (_ & avg & _)%row_spec ?.
    apply (averages_then _ (fun _ : unit => True) _ _ (fun _ g => g tt)
      (fun i _ => next (set x j i)) avg); auto using (averages_point (fun _ : unit => True)).
  Qed.

  (** The state after m meetings: picks and holder have used up no more than the chances so far. *)
  Definition reached m (state : assignment * nat * R) :=
    let '(x, h, r) := state in
    valid m k x /\ 0 <= r < 1 /\ (r = 0 \/ (h < m /\ x h = 0)%nat) /\
    INR (length (picked n x)) + r <= sum (elements m) (chance k θ).

  Lemma meeting_averages j state : (j < n)%nat -> reached j state ->
    averages (reached (S j)) (meeting k θ j state).
  Proof.
    destruct state as [[x h] r]. intros Hj (V & ? & holder & used).
    destruct (row_spec j Hj) as [? _].
    assert (V' : valid (S j) k x /\ x j = 0%nat) by (clear - V; split; [pointwise | now apply V]).
    destruct V' as [V' xj]. unfold meeting. set (q := chance k θ j) in *.
    destruct (at_most_spec 1 (r + q)).
    - assert (E : (1 - q) / (2 - (r + q)) * (2 - (r + q)) = 1 - q) by (field; lra).
      apply averages_toss; [nra | intros ..].
      + destruct holder as [|[]]; [nra|].
        apply (pick_averages _ h x (fun y => (y, j, r + q - 1))); [lia|]. intros i ?.
        unfold reached. rewrite sum_elements_S. fold q.
        generalize (count_after_pick n x h i ltac:(lia)).
        split; [apply valid_set; easy || indices | repeat split; try lra].
        right. unfold set. cases; lia.
      + apply (pick_averages _ j x (fun y => (y, h, r + q - 1)) Hj). intros i ?.
        unfold reached. rewrite sum_elements_S. fold q. generalize (count_after_pick n x j i Hj).
        split; [apply valid_set; easy || indices | repeat split; try lra].
        destruct holder; [left; lra | right; unfold set; cases; lia].
    - assert (E : q / (r + q) * (r + q) = q /\ (r + q = 0 -> q / (r + q) = 0)).
      { destruct (Req_dec (r + q) 0); [replace q with 0 by lra; lra | split; [now field | easy]]. }
      apply averages_toss; [destruct (Req_dec (r + q) 0); nra | intros ..];
        apply averages_point; unfold reached; rewrite sum_elements_S; fold q;
        (split; [easy | repeat split; try lra]).
      + right. lia.
      + destruct holder; [left; nra | right; lia].
  Qed.

  Lemma meetings_average m : (m <= n)%nat -> averages (reached m) (meetings m k θ).
  Proof.
    induction m as [|m IH]; intros.
    - apply averages_point. split; [clear; pointwise|]. rewrite count_picked. simpl.
      rewrite sum_const. repeat split; lra.
    - apply (averages_then (reached m) (reached (S m)) _ _ (meeting k θ m) (fun _ state => state));
        auto using meeting_averages with arith.
  Qed.

  Definition keeps_budget x := valid n k x /\ affordable n B x = true.

  Lemma pivotal_averages : averages keeps_budget (pivotal n k θ).
  Proof.
    apply (averages_then (reached n) keeps_budget _ _ (last_holder k θ) (fun _ x => x));
      auto using meetings_average.
    intros [[x h] r] (V & ? & holder & used). destruct feasible as [_ budget].
    unfold keeps_budget, affordable. apply averages_toss; [lra | intros ..].
    - destruct holder as [|[Hh _]]; [lra|]. apply (pick_averages _ h x (fun y => y) Hh). intros i ?.
      split; [apply valid_set; easy || indices|]. apply Nat.leb_le, Nat.lt_succ_r, INR_lt.
      rewrite S_INR. generalize (count_after_pick n x h i Hh). lra.
    - apply averages_point. split; [easy | apply Nat.leb_le, INR_le; lra].
  Qed.

  Variable f : objective.
  Hypothesis submodular : k_submodular n k f.

  (** What x earns, less what θ's first m rows would at the gains along x. *)
  Definition surplus m x := f x - ∑ j ∈ elements m, dot k (θ j) (gain f (before j x) j).
  Let worth j x := dot k (normalised k (θ j)) (gain f x j).

  Lemma surplus_step j x : (j < n)%nat -> valid j k x ->
    surplus j x = surplus (S j) x + chance k θ j * worth j x /\
    pick k θ j x (surplus (S j)) = surplus (S j) x + worth j x.
  Proof.
    intros (_ & avg & scaled)%row_spec V. split.
    - unfold surplus, worth. rewrite sum_elements_S, scaled.
      replace (before j x) with x by (clear - V; pointwise). lra.
    - rewrite <- (mean_const avg (surplus (S j) x)). unfold worth. rewrite <- (mean_plus avg).
      apply (mean_eq avg). intros i _. unfold surplus.
      rewrite (sum_eq _ _ (fun e => dot k (θ e) (gain f (before e x) e))); [unfold gain; lra|].
      intros e He. do 2 f_equal. clear - He. pointwise.
  Qed.

  (** The holder and j are both picked with a chance of at most rq, and gains only fall. *)
  Lemma meeting_raises_surplus j state : (j < n)%nat -> reached j state ->
    last_holder k θ state (surplus j) <=
    meeting k θ j state (fun state => last_holder k θ state (surplus (S j))).
  Proof.
    destruct state as [[x h] r]. intros Hj (V & ? & holder & _).
    destruct (row_spec j Hj) as (? & avg & _).
    rewrite meeting_law by (easy || (destruct holder; [auto | right; lia])).
    unfold last_holder, toss. destruct (surplus_step j x Hj V) as [-> ->].
    destruct holder as [->|[Hh xh]]; [rewrite Rmax_left by lra; lra|].
    destruct (row_spec h ltac:(lia)) as (_ & avg' & _).
    assert (step := fun i (Hi : i ∈ labels k) =>
      surplus_step j (set x h i) Hj ltac:(apply valid_set; easy || indices)).
    assert (falls : pick k θ h x (worth j) <= worth j x).
    { rewrite <- (mean_const avg' (worth j x)). apply (mean_le avg'). intros i Hi.
      apply (mean_le avg). intros l ?.
      apply (orthant_of_definition n k f submodular);
        [clear - V Hi Hj Hh xh; pointwise .. | easy]. }
    unfold pick at 1 2 in |- *.
    rewrite (mean_eq avg' _ _ (fun i Hi => proj1 (step i Hi))).
    rewrite (mean_eq avg' _ _ (fun i Hi => proj2 (step i Hi))).
    rewrite !(mean_plus avg'), (mean_scale avg'). unfold pick in *.
    assert (Rmax 0 (r + chance k θ j - 1) <= r * chance k θ j) by (cases; nra). nra.
  Qed.

  Lemma mean_surplus : f empty <= pivotal n k θ (surplus n).
  Proof.
    enough (upto : forall m, (m <= n)%nat ->
      f empty <= meetings m k θ (fun state => last_holder k θ state (surplus m))) by now apply upto.
    induction m as [|m IH]; intros; [simpl; unfold toss, surplus; simpl; lra|].
    eapply Rle_trans; [apply IH; lia|]. apply (mean_le (meetings_average m ltac:(lia))).
    intros. now apply meeting_raises_surplus.
  Qed.
End Pivotal.
