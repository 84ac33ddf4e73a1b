(** The ratio 1/2 under a total budget: the cap, the optimiser and the sampler together. *)

From KSubmod Require Export Caps Ratios Pivotal Leader.

(** * The cap along x, in the order of the elements *)

Definition picks (x : assignment) l :=
  map (fun j => (j, x j)) (filter (fun j => negb (x j =? 0)) l).

Lemma before_S j x : before (S j) x = set (before j x) j (x j).
Proof. pointwise. Qed.

Lemma picks_from k f x count : forall first,
  path_end (before first x) (picks x (seq first count)) = before (first + count) x /\
  forall j i, (x j = 0 \/ first <= j < first + count)%nat ->
    path_cap true k f (before first x) (picks x (seq first count)) j i =
    if x j =? 0 then gain f (before (first + count) x) j i
    else if i =? x j then 0 else gain f (before j x) j i.
Proof.
  induction count as [|count IH]; intros first.
  - rewrite Nat.add_0_r. split; [easy|]. intros. cases; easy || lia.
  - destruct (IH (S first)) as [last cap]. rewrite before_S, Nat.add_succ_comm in *.
    unfold picks in *. cbn [seq filter]. destruct (Nat.eqb_spec (x first) 0) as [E|]; simpl.
    + rewrite set_same in last, cap by (unfold before; cases; lia). split; [easy|]. intros j i ?.
      apply cap. destruct (Nat.eq_dec j first); subst; lia.
    + split; [easy|]. intros j i ?. destruct (Nat.eqb_spec j first) as [->|]; [|apply cap; lia].
      cases; lia || lra.
Qed.

Section OneRound.
  Variables (n k : nat) (f : objective) (x : assignment).
  Hypotheses (class : in_class true n k f) (V : valid n k x).

  Lemma before_all : before n x = x.
  Proof. clear class. pointwise. Qed.

  Lemma cap_along_entry j i : j ∈ elements n -> cap_along n k f x j i =
    if x j =? 0 then gain f x j i else if i =? x j then 0 else gain f (before j x) j i.
  Proof. intros. rewrite <- before_all at 3. apply (picks_from k f x n 0). indices. Qed.

  Lemma cap_along_range j i : j ∈ elements n -> i ∈ labels k ->
    0 <= cap_along n k f x j i <= gain f (before j x) j i.
  Proof.
    intros Hj Hi. rewrite cap_along_entry by easy. assert (B := free_before n k x j V Hj).
    assert (own := gains_legal _ _ _ _ _ _ class B i Hi). cases; try lra.
    assert (F : free n k x j) by (split; [easy | indices]).
    split; [now apply (gains_legal _ _ _ _ _ _ class F)|].
    apply (orthant_of_definition n k f (proj1 class)); try easy; [apply B | clear; pointwise].
  Qed.

  (** An assignment as a table of 0s and 1s. *)
  Definition indicator (o : assignment) : table := fun j i => if o j =? i then 1 else 0.

  Lemma dot_indicator o j v : valid n k o ->
    dot k v (indicator o j) = if o j =? 0 then 0 else v (o j).
  Proof.
    intros Vo. destruct (Vo j) as [? _]. unfold dot, indicator. destruct (Nat.eqb_spec (o j) 0).
    2: rewrite (sum_split (o j)), Nat.eqb_refl by auto.
    all: rewrite (sum_eq _ _ (fun _ => 0)), sum_const; [lra | intros; cases; [indices | lra]].
  Qed.

  Lemma cap_along_bounds o :
    valid n k o -> f o <= f x + inner n k (cap_along n k f x) (indicator o).
  Proof.
    intros Vo. eapply Rle_trans;
      [apply (path_cap_proof true n k (fun _ _ => true) f (picks x (elements n))); try easy; auto|].
    - unfold picks. split; [rewrite map_map, map_id; auto|].
      intros j l (e & [= -> <-] & [? ?%negb_true_iff%Nat.eqb_neq]%filter_In)%in_map_iff.
      generalize (V j). indices.
    - apply Rplus_le_compat.
      + right. f_equal. rewrite <- before_all at 2. apply (picks_from k f x n 0).
      + apply sum_le. intros j ?. rewrite dot_indicator by easy.
        change (path_cap _ _ _ _ _) with (cap_along n k f x).
        destruct (Nat.eqb_spec (o j) 0) as [->|]; [|lra].
        rewrite cap_along_entry by easy.
        cases; rewrite ?gain_of_none; try lra; unfold before; cases; lia.
  Qed.
End OneRound.

Lemma indicator_feasible n k B o : keeps_budget n k B o -> in_polytope n k B (indicator o).
Proof.
  intros [V budget%Nat.leb_le%le_INR].
  assert (row : forall j, chance k (indicator o) j = if o j =? 0 then 0 else 1).
  { intros. rewrite <- (dot_indicator n k o j (fun _ => 1) V). apply sum_eq. intros. lra. }
  split.
  - intros j _. rewrite row. split; [intros i _; unfold indicator|]; cases; lra.
  - now rewrite (sum_eq _ _ _ (fun j _ => row j)), <- count_picked.
Qed.

(** * All rounds *)

Section Budget.
  Variables (n k B : nat) (lead : list table -> table) (adv : adversary).
  Hypotheses (K : (1 <= k)%nat) (leader : is_leader n k B lead).
  Hypothesis class : forall h, in_class true n k (adv h).
  Let play h := pivotal n k (lead (caps n k adv h)).
  Let each h := pivotal_averages n k B _ K (proj1 (leader (caps n k adv h))).
  Let avg T := repeated_averages _ play T each.

  (** Whatever was drawn. *)
  Lemma certain_bound h : Forall (keeps_budget n k B) h ->
    budget_optimum n k B adv h <= reward adv h + paid n k lead (caps n k adv h) +
                                  3 * sqrt (Rmax (INR B) 1 * squares n k (caps n k adv h)).
  Proof.
    intros F. unfold budget_optimum.
    edestruct @maximum_attained with (a := empty) as (o & Ho & ->).
    { apply filter_In. split; [apply in_all_assignments; clear; pointwise|].
      apply Nat.leb_le, INR_le. rewrite count_picked.
      simpl. rewrite sum_const, Rmult_0_r. apply pos_INR. }
    apply filter_In in Ho as [Vo%in_all_assignments ?].
    assert (total adv h o <= reward adv h + ∑ c ∈ caps n k adv h, inner n k c (indicator o)).
    { unfold total, reward, caps. induction F as [|x h [V _] _ IH]; simpl; [lra|].
      generalize (cap_along_bounds n k _ x (class h) V o Vo). lra. }
    generalize (leader_regret n k B lead leader (caps n k adv h) _
      (indicator_feasible n k B o ltac:(now split))). lra.
  Qed.

  (** On average the optimiser is paid no more than the plays add: the sampler has the factor 1. *)
  Let slack h := paid n k lead (caps n k adv h) - (reward adv h - total adv h empty).

  Lemma mean_slack T : repeated play T slack <= 0.
  Proof.
    induction T as [|T IH]; [unfold slack, reward, total; simpl; lra|].
    eapply Rle_trans; [|exact IH]. apply (mean_le (avg T)). intros h _.
    pose (θ := lead (caps n k adv h)). assert (P : in_polytope n k B θ) by apply leader.
    eapply Rle_trans;
      [apply (mean_le (each h) _ (fun x => slack h + adv h empty + -1 * surplus k θ (adv h) n x))|].
    - intros x [V _]. enough (inner n k (cap_along n k (adv h) x) θ <=
        ∑ j ∈ elements n, dot k (θ j) (gain (adv h) (before j x) j))
        by (unfold slack, surplus, reward, total, θ, caps in *; simpl; lra).
      apply sum_le. intros j Hj. apply sum_le. intros i Hi.
      generalize (cap_along_range n k _ x (class h) V j i Hj Hi) (proj1 (proj1 P j Hj) i Hi). nra.
    - rewrite (mean_plus (each h)), (mean_const (each h)), (mean_scale (each h)).
      generalize (mean_surplus n k B θ K P _ (proj1 (class h))). unfold θ. lra.
  Qed.

  Lemma budget_regret T :
    repeated play T (fun h => budget_optimum n k B adv h - 2 * reward adv h + total adv h empty) <=
    3 * repeated play T (fun h => sqrt (Rmax (INR B) 1 * squares n k (caps n k adv h))).
  Proof.
    eapply Rle_trans; [apply (mean_le (avg T) _
      (fun h => slack h + 3 * sqrt (Rmax (INR B) 1 * squares n k (caps n k adv h))))|].
    - intros h [_ ?%certain_bound]. unfold slack. lra.
    - rewrite (mean_plus (avg T)), (mean_scale (avg T)). generalize (mean_slack T).
      unfold history. lra.
  Qed.

  Hypothesis unit : forall h, unit_valued n k (adv h).

  Lemma unit_squares h : Forall (keeps_budget n k B) h ->
    squares n k (caps n k adv h) <= INR n * INR k * INR (length h).
  Proof.
    induction 1 as [|x h [V _] _ IH]; [simpl; lra|]. cbn [length]. rewrite S_INR.
    enough (inner n k (cap_along n k (adv h) x) (cap_along n k (adv h) x) <= INR n * INR k)
      by (unfold squares, caps in *; simpl; lra).
    apply Rle_trans with (cells n k (fun _ _ => 1)).
    - apply cells_le. intros j i Hj Hi. destruct (free_before n k x j V Hj) as (V' & ? & _).
      generalize (cap_along_range n k _ x (class h) V j i Hj Hi) (unit h _ V')
        (unit h (set (before j x) j i) ltac:(apply valid_set; easy || indices)). unfold gain. nra.
    - unfold cells, elements. rewrite !sum_const, count_labels, seq_length. lra.
  Qed.

  Lemma budget_ratio T :
    repeated play T (fun h => 1 / 2 * budget_optimum n k B adv h - reward adv h) <=
    3 / 2 * sqrt (Rmax (INR B) 1 * (INR n * INR k * INR T)).
  Proof.
    assert (size :
      repeated play T (fun h => sqrt (Rmax (INR B) 1 * squares n k (caps n k adv h))) <=
      sqrt (Rmax (INR B) 1 * (INR n * INR k * INR T))).
    { rewrite <- (mean_const (avg T) (sqrt (_ * (_ * INR T)))).
      apply (mean_le (avg T)). intros h [<- ?].
      apply sqrt_le_1_alt, Rmult_le_compat_l; [cases; lra | now apply unit_squares]. }
    eapply Rle_trans; [apply (mean_le (avg T) _
      (fun h => 1 / 2 * (budget_optimum n k B adv h - 2 * reward adv h + total adv h empty)))|].
    - intros h _. generalize (total_empty n k adv h unit). lra.
    - rewrite (mean_scale (avg T)). generalize (budget_regret T). unfold history in *. lra.
  Qed.
End Budget.

Lemma budget_proof : budget_statement.
Proof.
  intros n k B lead adv T K leader class E.
  split; [|split; [now apply budget_regret | intros; now apply budget_ratio]].
  assert (avg := repeated_averages _ _ T
    (fun h => pivotal_averages n k B _ K (proj1 (leader (caps n k adv h))))).
  etransitivity; [apply (mean_eq avg) | apply (mean_const avg)]. intros h [_ F].
  induction F as [|x h [_ A]]; simpl; now rewrite ?A.
Qed.
