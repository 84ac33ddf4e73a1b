(** The hypotheses of every theorem can hold, and k-submodularity can fail. *)

From KSubmod Require Import Prices Embedding.

(** [avoid l] falls when element 0 gets label l, so it is not monotone. [cover l] is 1 when one
    of the first two elements has label l + 1, so it is monotone and not modular. *)
Definition avoid l : objective :=
  fun x => if x 0%nat =? 0 then 1 / 2 else if x 0%nat =? l then 0 else 1.
Definition cover l : objective := fun x => if (x 0%nat =? S l) || (x 1%nat =? S l) then 1 else 0.

Example avoid_in_class n k l : in_class false n k (avoid l) /\ unit_valued n k (avoid l).
Proof.
  split; [split; [intros x y _ _ | easy] | intros x _]; unfold avoid, join, meet; cases; lra || lia.
Qed.

Example cover_in_class n k l : in_class true n k (cover l) /\ unit_valued n k (cover l).
Proof.
  assert (M : monotone n k (cover l)).
  { intros x y _ _ B. generalize (B 0%nat) (B 1%nat). unfold cover. cases; lra || lia. }
  split; [split; [|easy] | intros x _; unfold cover; cases; lra]. apply definition_of_local.
  - intros x j i i' ? ? ? _. apply monotone_iff_local in M. apply Rplus_le_le_0_compat; auto.
  - intros x y j i _ B (_ & _ & ?) _. generalize (B 0%nat) (B 1%nat). unfold gain, cover, set.
    destruct j as [|[|]]; cbn [Nat.eqb]; cases; lra || lia.
Qed.

(** ** Part 1: both sides of each equivalence can hold, as above, and can fail *)

Example not_monotone : ~ monotone 1 2 (avoid 1).
Proof.
  intros H. specialize (H empty (set empty 0 1) ltac:(pointwise) ltac:(pointwise) ltac:(pointwise)).
  unfold avoid in H. simpl in H. lra.
Qed.

Example not_k_submodular : ~ k_submodular 2 2 (fun x => INR (x 0%nat * x 1%nat)).
Proof.
  intros H. specialize (H (set empty 0 1) (set empty 1 1) ltac:(pointwise) ltac:(pointwise)).
  simpl in H. lra.
Qed.

(** ** Part 2: two elements, two labels, a budget of one pick, and element 0 must be picked *)

Definition forced : mask := fun j i => negb ((j =? 0) && (i =? 0)).
Definition one_pick := [{| coefficient := fun _ i => if i =? 0 then 0 else 1; limit := 1 |}].

Example a_path : is_path 2 2 [(1, 2); (0, 1)]%nat.
Proof. split; [repeat constructor; simpl; lia | intros j l [[= <- <-]|[[= <- <-]|[]]]; auto]. Qed.

Example a_cap n k m l : is_cap n k m (avoid l) 1 (fun _ _ => 0).
Proof. intros o _. rewrite sum_const. unfold avoid. cases; lra. Qed.

Example an_allowed_assignment :
  allowed 2 2 forced one_pick (set empty 0 2) /\ avoid 1 (set empty 0 2) = 1.
Proof.
  split; [split; [split|] | easy]; [pointwise | now intros j [<-|[<-|[]]] |].
  intros r [<-|[]]. simpl. lra.
Qed.

(** A tree with every kind of leaf, whose bound is the value above. *)
Example a_tree : certifies false 2 2 (avoid 1) one_pick 1 forced
  (Split 1 (Nat.eqb 0)
     (Split 0 (Nat.eqb 0) (NoLabelLeaf 0)
        (Split 0 (Nat.eqb 1) (CapLeaf 1 (fun _ _ => 0) [0]) (PathLeaf [] [1 / 2])))
     (InfeasibleLeaf [1])).
Proof.
  assert (forall μ, 0 <= μ -> are_prices [μ]) by now intros μ ? ? [<-|[]].
  cbn [certifies]. repeat lazymatch goal with |- _ /\ _ => split end;
    try (unfold priced, gain, avoid; simpl; unfold gain; simpl; cases; lra);
    auto using a_cap with real.
  - apply avoid_in_class.
  - split; [constructor | easy].
  - apply H. lra.
Qed.

(** ** Part 3 *)

Example an_alpha mono k : playable mono k -> proved_alpha mono k (least_alpha mono k).
Proof.
  intros K. destruct (playable_labels mono k K), (inverse_between k 1); [lia|].
  split; [easy|]. unfold least_alpha. destruct mono, (k <=? 2); cases; lra.
Qed.

Example a_distribution k : (1 <= k)%nat -> distribution k (fun _ => 1 / INR k).
Proof.
  intros. destruct (inverse_between k 1); [lia|].
  split; [now intros i _ | rewrite sum_const, count_labels; field; lra].
Qed.

Example legal_gains mono k : let b i := if negb mono && (i =? 1) then - 1 else 1 in
  legal mono k b /\ within k 1 b /\ hidden mono k b b.
Proof.
  intros b.
  assert (legal mono k b) by (unfold b; destruct mono; repeat intro; simpl; cases; lra || lia).
  repeat split; try easy; unfold b; destruct mono; simpl; intros; cases; lra.
Qed.

(** ** Parts 4 and 6: adversaries for every n and k, and so also for one label *)

Definition last_label (h : history) := hd empty h 0%nat.
Definition game (mono : bool) := if mono then cover else avoid.

Example an_adversary mono n k (choice : history -> nat) : let adv h := game mono (choice h) in
  (forall h, in_class mono n k (adv h) /\ unit_valued n k (adv h)) /\
  (forall h x j, within k 1 (gain (adv h) x j)).
Proof.
  split; destruct mono; intros; [apply cover_in_class | apply avoid_in_class | ..];
    intros i _; unfold gain; simpl; unfold cover, avoid; cases; lra.
Qed.

Example an_oblivious_one mono : oblivious (fun h => game mono (length h)).
Proof. now intros h h' ->. Qed.

Example an_adaptive_one : ~ oblivious (fun h => game false (last_label h)).
Proof.
  intros H. specialize (H [set empty 0 1] [set empty 0 2] eq_refl).
  apply (f_equal (fun f => f (set empty 0 1))) in H. unfold game, avoid in H. simpl in H. lra.
Qed.

(** The expectation is a true mean. For part 6, the theorem [budget] says so, and [leader] gives
    its optimiser. *)
Example total_chance mono n k α adv T :
  proved_alpha mono k α -> expectation mono n k α adv T (fun _ => 1) = 1.
Proof. intros. now apply (expectation_averages mono n k α adv). Qed.
