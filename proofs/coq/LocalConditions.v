(** The local conditions hold exactly when f is k-submodular. *)

From KSubmod Require Export Assignments.

Section LocalConditions.
  Variables (n k : nat) (f : objective).

  (** The definition at one pair, with its join and meet named. *)
  Lemma definition_at x y J M : k_submodular n k f ->
    valid n k x -> valid n k y -> x ⊔ y = J -> x ⊓ y = M -> f J + f M <= f x + f y.
  Proof. intros H ? ? <- <-. auto. Qed.

  Lemma pairwise_of_definition : k_submodular n k f -> pairwise_monotone n k f.
  Proof.
    intros H x j i i' ? ? ? ?. unfold gain.
    enough (f x + f x <= f (set x j i) + f (set x j i')) by lra.
    apply (definition_at _ _ _ _ H); pointwise.
  Qed.

  Lemma orthant_of_definition : k_submodular n k f -> orthant_submodular n k f.
  Proof.
    intros H x y j i ? ? ? ?. unfold gain.
    enough (f (set y j i) + f x <= f (set x j i) + f y) by lra.
    apply (definition_at _ _ _ _ H); pointwise.
  Qed.

  Lemma orthant_iff_local : orthant_submodular n k f <-> locally_submodular n k f.
  Proof.
    split; intros H.
    - intros x j j' i i' ? ? ? ? ?. apply H; pointwise.
    - intros x y j i ? ? Hy ?.
      apply (climb n k (fun z => gain f z j i <= gain f x j i) x y); try easy; [apply Hy | lra |].
      intros z e ? ? ? IH. eapply Rle_trans; [|exact IH].
      assert (j <> e) by (intros ->; pointwise). apply H; try easy. pointwise.
  Qed.

  Lemma monotone_iff_local : monotone n k f <-> locally_monotone n k f.
  Proof.
    split; intros H.
    - intros x j i ? ?. enough (f x <= f (set x j i)) by (unfold gain; lra). apply H; pointwise.
    - intros x y ? ? ?. apply (climb n k (fun z => f x <= f z) x y); try easy; [lra|].
      intros z j Hz _ Hy ?. specialize (H z j _ Hz Hy). unfold gain in H. lra.
  Qed.

  Hypotheses (pairwise : pairwise_monotone n k f) (orthant : orthant_submodular n k f).

  (** First for x and y that label the same elements, so that their join is their meet.
      Each step of the induction settles one clash, by giving x the label of y. *)
  Lemma same_support m : forall x y, valid n k x -> valid n k y ->
    (forall j, (x j = 0 <-> y j = 0) /\ (m <= j -> x j = y j))%nat -> 2 * f (x ⊓ y) <= f x + f y.
  Proof.
    induction m as [|m IH]; intros x y Vx Vy H.
    - replace y with x by pointwise. replace (x ⊓ x) with x by pointwise. lra.
    - assert (settled : 2 * f (set x m (y m) ⊓ y) <= f (set x m (y m)) + f y)
        by (apply IH; clear IH; pointwise).
      clear IH. destruct (Nat.eq_dec (x m) (y m)); [now rewrite set_same in settled|].
      replace (set x m (y m) ⊓ y) with (set (x ⊓ y) m (y m)) in settled by pointwise.
      assert (P : 0 <= gain f (set x m 0) m (x m) + gain f (set x m 0) m (y m))
        by (apply pairwise; pointwise).
      assert (O : gain f (set x m 0) m (y m) <= gain f (x ⊓ y) m (y m))
        by (apply orthant; pointwise).
      unfold gain in *. rewrite !set_set, (set_same x m (x m)) in * by easy. lra.
  Qed.

  (** Then for all x and y. Each step copies a label that only one of them has. *)
  Lemma any_support m : forall x y, valid n k x -> valid n k y ->
    (forall j, m <= j -> x j = 0 <-> y j = 0)%nat -> f (x ⊔ y) + f (x ⊓ y) <= f x + f y.
  Proof.
    induction m as [|m IH]; intros x y Vx Vy H.
    - replace (x ⊔ y) with (x ⊓ y) by pointwise.
      enough (2 * f (x ⊓ y) <= f x + f y) by lra. apply (same_support n); pointwise.
    - assert (copy : forall x y, valid n k x -> valid n k y ->
        (forall j, S m <= j -> x j = 0 <-> y j = 0)%nat -> x m = 0%nat -> y m <> 0%nat ->
        f (x ⊔ y) + f (x ⊓ y) <= f x + f y).
      { clear x y Vx Vy H. intros x y ? ? ? ? ?.
        assert (copied := IH (set x m (y m)) y). clear IH.
        replace (set x m (y m) ⊔ y) with (x ⊔ y) in copied by pointwise.
        replace (set x m (y m) ⊓ y) with (set (x ⊓ y) m (y m)) in copied by pointwise.
        specialize (copied ltac:(pointwise) ltac:(easy) ltac:(pointwise)).
        assert (gain f x m (y m) <= gain f (x ⊓ y) m (y m)) by (apply orthant; pointwise).
        unfold gain in *. lra. }
      assert (x m = 0 /\ y m <> 0 \/ y m = 0 /\ x m <> 0 \/ (x m = 0 <-> y m = 0))%nat
        as [[]|[[]|]] by lia.
      + now apply copy.
      + replace (x ⊔ y) with (y ⊔ x) by pointwise. replace (x ⊓ y) with (y ⊓ x) by pointwise.
        rewrite (Rplus_comm (f x)). apply copy; try easy. pointwise.
      + apply IH; try easy. intros j ?. destruct (Nat.eq_dec j m) as [->|]; [easy | apply H; lia].
  Qed.

  Lemma definition_of_local : k_submodular n k f.
  Proof. intros x y ? ?. apply (any_support n); pointwise. Qed.
End LocalConditions.

Lemma local_conditions_proof : local_conditions_statement.
Proof.
  intros n k f. rewrite <- orthant_iff_local, monotone_iff_local.
  generalize (pairwise_of_definition n k f) (orthant_of_definition n k f)
    (definition_of_local n k f). tauto.
Qed.

(** The gains of a function of the class are a legal move of the selection game. *)
Lemma gains_legal mono n k f x j : in_class mono n k f -> free n k x j -> legal mono k (gain f x j).
Proof.
  intros [H M] ?. destruct mono; simpl.
  - intros i ?. apply (monotone_iff_local n k); auto.
  - intros. now apply (pairwise_of_definition n k).
Qed.
