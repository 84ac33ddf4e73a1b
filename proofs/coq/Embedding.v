(** One label without monotonicity, by way of two. *)

From KSubmod Require Export Ratios.

(** The elements that are not ruled out; and a set as an assignment that labels every element. *)
Definition possibles n (x : assignment) : assignment :=
  fun j => if (j <? n) && negb (x j =? 2) then 1%nat else 0%nat.
Definition partition n (o : assignment) : assignment :=
  fun j => if j <? n then (2 - o j)%nat else 0%nat.

Ltac on_sets := unfold possibles, partition; pointwise.

Lemma sides_valid n x : valid n 2 x -> valid n 1 (members x) /\ valid n 1 (possibles n x).
Proof. intros. on_sets. Qed.

Lemma embedded_full n f x : full n 2 x -> embedded n f x = f (members x).
Proof.
  intros. unfold embedded. fold (possibles n x).
  replace (possibles n x) with (members x) by on_sets. lra.
Qed.

Lemma embedded_partition n f o :
  valid n 1 o -> valid n 2 (partition n o) /\ embedded n f (partition n o) = f o.
Proof.
  intros. assert (F : full n 2 (partition n o)) by on_sets. split; [apply F|].
  rewrite embedded_full by easy. f_equal. clear F. on_sets.
Qed.

(** Use the submodularity of f on the members, on the possibles, and on the two results. *)
Lemma embedded_submodular n f : k_submodular n 1 f -> k_submodular n 2 (embedded n f).
Proof.
  intros H x y Vx Vy. unfold embedded. fold (possibles n x) (possibles n y).
  fold (possibles n (x ⊔ y)) (possibles n (x ⊓ y)).
  destruct (sides_valid n x Vx) as [Sx Cx], (sides_valid n y Vy) as [Sy Cy].
  generalize (H _ _ Sx Sy) (H _ _ Cx Cy). clear Sx Sy Cx Cy.
  set (A := members x ⊔ members y). set (B := possibles n x ⊓ possibles n y).
  assert (valid n 1 A /\ valid n 1 B /\
          possibles n (x ⊔ y) = A ⊔ B /\ members (x ⊔ y) = A ⊓ B /\
          members (x ⊓ y) = members x ⊓ members y /\
          possibles n (x ⊓ y) = possibles n x ⊔ possibles n y) as (VA & VB & -> & -> & -> & ->).
  { repeat lazymatch goal with |- _ /\ _ => split end;
      (intro j || extensionality j); generalize (Vx j) (Vy j);
      unfold A, B, members, possibles, join, meet;
      destruct (Nat.ltb_spec j n), (x j) as [|[|[|]]], (y j) as [|[|[|]]]; simpl; lia. }
  generalize (H A B VA VB). lra.
Qed.

Lemma embedding_proof : embedding_statement.
Proof.
  intros n f. split; [apply embedded_submodular|]. intros m v c cap o [V _].
  destruct (embedded_partition n f o V) as [? <-]. eapply Rle_trans; [now apply cap|].
  right. f_equal. apply sum_eq. intros. unfold partition. cases; easy || indices.
Qed.

Lemma one_label_proof : one_label_statement.
Proof.
  intros n adv T H regret. pose (adv2 h := embedded n (adv h)).
  destruct (proj1 (ratios_proof 2%nat) (le_n 2) n adv2 T) as [adaptive blind].
  { intros h. destruct (H h) as [? unit]. split; [split; [now apply embedded_submodular | easy]|].
    intros x [?%unit ?%unit]%sides_valid. unfold adv2, embedded, possibles in *. lra. }
  enough (smaller : regret <=
    expectation false n 2 1 adv2 T (fun h => 1 / 2 * optimum n 2 adv2 h - reward adv2 h)).
  { split; [lra|]. intros O. eapply Rle_trans; [exact smaller | apply blind].
    intros h h' E. unfold adv2. now rewrite (O h h' E). }
  assert (proved : proved_alpha false 2 1)
    by (split; [apply le_n | simpl; unfold least_alpha; simpl; lra]).
  apply (mean_le (expectation_averages false n 2 1 adv2 proved T)). intros h [_ F].
  assert (reward adv2 h = ∑ r ∈ rounds adv h, fst r (members (snd r))).
  { unfold reward. induction F; simpl; f_equal; auto. now apply embedded_full. }
  enough (optimum n 1 adv h <= optimum n 2 adv2 h) by lra. unfold optimum at 1.
  edestruct @maximum_attained with (a := empty) as (o & V%in_all_assignments & ->).
  { apply in_all_assignments. clear. pointwise. }
  replace (total adv h o) with (total adv2 h (partition n o)).
  - apply (le_maximum _ (fun o => total adv2 h o)), in_all_assignments.
    now apply (embedded_partition n (adv h)).
  - unfold total. clear - V. induction h; simpl; f_equal; auto. now apply embedded_partition.
Qed.
