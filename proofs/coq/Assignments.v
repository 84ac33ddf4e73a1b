(** Facts about assignments, which all hold element by element. *)

From KSubmod Require Export Sums.

(** x on the elements before m, and y on the rest. *)
Definition hybrid (m : nat) (x y : assignment) : assignment := fun j => if j <? m then x j else y j.

(** Every element has a label. *)
Definition full n k (x : assignment) := valid n k x /\ forall j, (j < n -> x j <> 0)%nat.

(** Proves an equation between assignments, or [valid], [free], [full] or ≼, at one element. *)
Ltac pointwise :=
  unfold free, full, valid, below in *;
  repeat match goal with H : _ /\ _ |- _ => destruct H end;
  repeat lazymatch goal with |- _ /\ _ => split end;
  let e := fresh "e" in
  try lazymatch goal with |- forall _ : nat, _ => intro e | |- _ = _ => extensionality e end;
  unfold set, join, meet, hybrid, before, members, empty; cases; subst; try lia;
  repeat match goal with H : forall _ : nat, _ |- _ =>
    repeat match goal with
    | x : assignment, j : nat |- _ =>
        lazymatch goal with |- context [x j] => idtac | _ : context [x j] |- _ => idtac end;
        let T := type of (H j) in
        lazymatch goal with _ : T |- _ => fail | _ => pose proof (H j) end
    end; clear H
  end; indices.

Lemma valid_set n k x j i : valid n k x -> (j < n)%nat -> (i <= k)%nat -> valid n k (set x j i).
Proof. intros. pointwise. Qed.

Lemma set_same x j i : x j = i -> set x j i = x.
Proof. intros. pointwise. Qed.

Lemma set_set x j i l : set (set x j i) j l = set x j l.
Proof. pointwise. Qed.

Lemma hybrid_S m x y : hybrid (S m) x y = set (hybrid m x y) m (x m).
Proof. pointwise. Qed.

Lemma hybrid_all n k x y : valid n k x -> valid n k y -> hybrid n x y = x.
Proof. intros. pointwise. Qed.

(** To pass from x up to y, it is enough to pass each step that adds one label. *)
Lemma climb n k (P : assignment -> Prop) x y :
  valid n k x -> valid n k y -> x ≼ y -> P x ->
  (forall z j, free n k z j -> z ≼ y -> y j ∈ labels k -> P z -> P (set z j (y j))) -> P y.
Proof.
  intros Vx Vy B start step. rewrite <- (hybrid_all n k y x) by easy.
  generalize n as m. induction m as [|m IH]; [exact start|]. rewrite hybrid_S.
  destruct (Nat.eq_dec (x m) (y m)).
  - rewrite set_same; [easy | pointwise].
  - apply step; [..|easy]; clear step; pointwise.
Qed.

(** [assignments] lists exactly the assignments with these choices. *)
Lemma in_assignments n choices x :
  x ∈ assignments n choices <-> forall j, if j <? n then x j ∈ choices else x j = 0%nat.
Proof.
  revert x. induction n as [|n IH]; intros x; cbn [assignments].
  - split; [now intros [<-|[]] | left; extensionality j; symmetry; apply H].
  - rewrite in_flat_map. split.
    + intros (y & Hy & (i & <- & ?)%in_map_iff) j. rewrite IH in Hy. generalize (Hy j).
      unfold set. cases; auto; lia.
    + intros H. exists (set x n 0). split.
      * apply IH. intros j. generalize (H j). unfold set. cases; auto; lia.
      * apply in_map_iff. exists (x n). rewrite set_set, set_same by easy.
        generalize (H n). cases; auto; lia.
Qed.

Lemma in_all_assignments n k x : x ∈ assignments n (0%nat :: labels k) <-> valid n k x.
Proof.
  rewrite in_assignments.
  split; intros H j; generalize (H j); cases; cbn [In]; rewrite ?in_labels; lia.
Qed.

Lemma in_full_assignments n k x : x ∈ assignments n (labels k) <-> full n k x.
Proof.
  rewrite in_assignments. split.
  - intros H. split; intros j; generalize (H j); cases; rewrite ?in_labels; lia.
  - intros [V F] j. generalize (V j) (F j). cases; rewrite ?in_labels; lia.
Qed.

Lemma count_assignments n choices : length (assignments n choices) = (length choices ^ n)%nat.
Proof.
  induction n as [|n IH]; [easy|]. simpl. rewrite <- IH. clear IH.
  induction (assignments n choices); simpl; rewrite ?app_length, ?map_length; lia.
Qed.
