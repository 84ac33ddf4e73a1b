(** Finite sums and maxima, and tactics for the case splits that every file needs. *)

From Coq Require Export Reals List Bool Lia Lra Psatz FunctionalExtensionality.
Export ListNotations.
From KSubmod Require Export Statements.

(** * Indices *)

Lemma in_labels i k : i ∈ labels k <-> (1 <= i <= k)%nat.
Proof. unfold labels. rewrite in_seq. lia. Qed.

Lemma in_elements j n : j ∈ elements n <-> (j < n)%nat.
Proof. unfold elements. rewrite in_seq. lia. Qed.

Lemma in_without i m l : i ∈ without m l <-> i ∈ l /\ i <> m.
Proof. unfold without. now rewrite filter_In, negb_true_iff, Nat.eqb_neq. Qed.

(** Proves membership in these three kinds of list, and other facts about indices. *)
Ltac indices :=
  repeat match goal with
  | H : _ ∈ without _ _ |- _ => apply in_without in H as [? ?]
  | H : _ ∈ labels _ |- _ => apply in_labels in H
  | H : _ ∈ elements _ |- _ => apply in_elements in H
  end;
  rewrite ?in_without, ?in_labels, ?in_elements; lia.
#[export] Hint Extern 2 (_ ∈ _) => indices : core.
#[export] Hint Extern 1 (NoDup _) => repeat apply NoDup_filter; apply seq_NoDup : core.

Lemma at_most_spec r s : BoolSpec (r <= s) (s < r) (r ≤? s).
Proof. unfold at_most. destruct (Rle_dec r s); constructor; lra. Qed.

(** Splits on every comparison in the goal, innermost first. *)
Ltac plain t := lazymatch t with context [if _ then _ else _] => fail | _ => idtac end.
Ltac cases :=
  unfold Rmax, Rmin;
  repeat (match goal with
  | |- context [?a =? ?b] => plain (a, b); destruct (Nat.eqb_spec a b)
  | |- context [?a <? ?b] => plain (a, b); destruct (Nat.ltb_spec a b)
  | |- context [?a ≤? ?b] => plain (a, b); destruct (at_most_spec a b)
  | |- context [Rle_dec ?a ?b] => plain (a, b); destruct (Rle_dec a b)
  end; cbn [andb orb negb]).

Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof.
  intros. apply Rmult_le_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra).
Qed.

Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof.
  intros. apply Rmult_le_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra).
Qed.

(** * Sums *)

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (g h : A -> R).

  Lemma sum_cons a l g : sum (a :: l) g = g a + sum l g.
  Proof. reflexivity. Qed.

  Lemma sum_le l g h : (forall a, a ∈ l -> g a <= h a) -> sum l g <= sum l h.
  Proof. induction l; simpl; intros; [lra|]. apply Rplus_le_compat; auto. Qed.

  Lemma sum_eq l g h : (forall a, a ∈ l -> g a = h a) -> sum l g = sum l h.
  Proof. induction l; simpl; intros; f_equal; auto. Qed.

  Lemma sum_plus l g h : ∑ a ∈ l, (g a + h a) = sum l g + sum l h.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_minus l g h : ∑ a ∈ l, (g a - h a) = sum l g - sum l h.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale l c g : ∑ a ∈ l, c * g a = c * sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale_r l c g : ∑ a ∈ l, g a * c = sum l g * c.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_const l c : ∑ _ ∈ l, c = INR (length l) * c.
  Proof. induction l; cbn [length]; rewrite ?S_INR; simpl; lra. Qed.

  Lemma sum_app l l' g : sum (l ++ l') g = sum l g + sum l' g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_nonneg l g : (forall a, a ∈ l -> 0 <= g a) -> 0 <= sum l g.
  Proof. intros H%(sum_le l (fun _ => 0)). rewrite sum_const in H. lra. Qed.

  Lemma term_le_sum l g a : (forall a, a ∈ l -> 0 <= g a) -> a ∈ l -> g a <= sum l g.
  Proof.
    intros H (l1 & l2 & ->)%in_split. rewrite sum_app, sum_cons.
    assert (0 <= sum l1 g /\ 0 <= sum l2 g) by (split; apply sum_nonneg; auto with datatypes). lra.
  Qed.
End Sums.

(** Moves sums inside +, - and constant factors. *)
Ltac linearity :=
  repeat first [ rewrite sum_plus | rewrite sum_minus | rewrite sum_const
               | rewrite sum_scale | rewrite sum_scale_r ].

(** Bounds the sum on the left, term by term, by the sum of h. *)
Ltac termwise h := eapply Rle_trans; [apply (sum_le _ _ h); cbv beta|].

Lemma sum_swap {A B} (l : list A) (l' : list B) g :
  ∑ a ∈ l, ∑ b ∈ l', g a b = ∑ b ∈ l', ∑ a ∈ l, g a b.
Proof. induction l; simpl; linearity; [lra | now f_equal]. Qed.

Lemma sum_split m l g : m ∈ l -> NoDup l -> sum l g = g m + sum (without m l) g.
Proof.
  intros (l1 & l2 & ->)%in_split H%NoDup_remove_2.
  assert (same : forall l, ~ m ∈ l -> without m l = l).
  { induction l; simpl; intros; cases; f_equal; tauto. }
  unfold without in *. rewrite filter_app. simpl.
  rewrite Nat.eqb_refl, !same, !sum_app by auto with datatypes. simpl.
  rewrite ?same by auto with datatypes. lra.
Qed.

Lemma sum_elements_S n g : sum (elements (S n)) g = sum (elements n) g + g n.
Proof. unfold elements. rewrite seq_S, sum_app. simpl. lra. Qed.

Lemma telescope n (g : nat -> R) : ∑ j ∈ elements n, (g (S j) - g j) = g n - g 0%nat.
Proof. induction n; [simpl | rewrite sum_elements_S]; lra. Qed.

Lemma count_labels k : length (labels k) = k.
Proof. apply seq_length. Qed.

Lemma count_without m l : m ∈ l -> NoDup l -> INR (length (without m l)) = INR (length l) - 1.
Proof. intros H N. generalize (sum_split m l (fun _ => 1) H N). linearity. lra. Qed.

(** Chebyshev's sum inequality, for two sequences that are ordered alike. *)
Lemma chebyshev {A} (l : list A) g h :
  (forall a b, a ∈ l -> b ∈ l -> g a <= g b -> h a <= h b) ->
  sum l g * sum l h <= INR (length l) * (∑ a ∈ l, g a * h a).
Proof.
  intros alike.
  assert (H : 0 <= ∑ a ∈ l, ∑ b ∈ l, (g a * h a + g b * h b - g a * h b - g b * h a)).
  { apply sum_nonneg. intros a ?. apply sum_nonneg. intros b ?. destruct (Rle_dec (g a) (g b)).
    - assert (h a <= h b) by auto. nra.
    - assert (h b <= h a) by (apply alike; auto; lra). nra. }
  erewrite sum_eq in H by (intros; linearity; reflexivity). revert H. linearity. lra.
Qed.

(** * Maxima and minima *)

Section Maxima.
  Context {A : Type}.
  Implicit Types (l : list A) (g : A -> R).

  Lemma maximum_spec l g a :
    a ∈ l -> g a <= maximum l g /\ exists b, b ∈ l /\ maximum l g = g b.
  Proof.
    destruct l as [|first l]; [easy|]. revert a. simpl.
    induction l as [|c l IH]; simpl; intros a H.
    - destruct H as [->|[]]. split; [lra | eauto].
    - destruct (IH first) as (? & b & ? & ?); [auto|]. split.
      + destruct H as [<-|[->|H]]; [| |destruct (IH a); [auto|]]; apply Rmax_Rle; lra.
      + apply Rmax_case; [exists c | exists b]; tauto.
  Qed.

  Lemma le_maximum l g a : a ∈ l -> g a <= maximum l g.
  Proof. apply maximum_spec. Qed.

  Lemma maximum_attained l g a : a ∈ l -> exists b, b ∈ l /\ maximum l g = g b.
  Proof. apply maximum_spec. Qed.

  Lemma minimum_le l g a : a ∈ l -> Min b ∈ l, g b <= g a.
  Proof. intros H%(le_maximum l (fun b => - g b)). lra. Qed.

  Lemma minimum_attained l g a : a ∈ l -> exists b, b ∈ l /\ Min b ∈ l, g b = g b.
  Proof.
    intros (b & ? & ->)%(maximum_attained l (fun b => - g b)). exists b. split; [easy|lra].
  Qed.

  Lemma argmax l g a : a ∈ l -> exists b, b ∈ l /\ forall c, c ∈ l -> g c <= g b.
  Proof.
    intros (b & ? & E)%(maximum_attained l g). exists b. rewrite <- E. auto using le_maximum.
  Qed.

  Lemma argmin l g a : a ∈ l -> exists b, b ∈ l /\ forall c, c ∈ l -> g b <= g c.
  Proof.
    intros (b & ? & E)%(minimum_attained l g). exists b. rewrite <- E. auto using minimum_le.
  Qed.
End Maxima.

Lemma another_label k i : (2 <= k)%nat -> exists m, m ∈ without i (labels k).
Proof. exists (if i =? 1 then 2 else 1)%nat. cases; indices. Qed.
