(** The gains along a path give a cap. *)

From KSubmod Require Export LocalConditions.

Section PathCap.
  Variables (mono : bool) (n k : nat) (f : objective).
  Hypothesis class : in_class mono n k f.
  Let orthant := orthant_of_definition n k f (proj1 class).

  Lemma gain_of_none x j : x j = 0%nat -> gain f x j 0 = 0.
  Proof. intros. unfold gain. rewrite set_same by easy. lra. Qed.

  Lemma gain_falls x y j i :
    valid n k x -> x ≼ y -> free n k y j -> (i <= k)%nat -> gain f y j i <= gain f x j i.
  Proof.
    intros. destruct i; [|apply orthant; auto]. rewrite !gain_of_none by pointwise. lra.
  Qed.

  (** A sum over the elements that x leaves free. *)
  Let over_free (x : assignment) (g : nat -> R) := ∑ j ∈ elements n, (if x j =? 0 then g j else 0).

  (** At the end of the path, each further label gains at most what it would alone. *)
  Lemma subadditive x o : valid n k x -> valid n k o -> x ≼ o ->
    f o - f x <= over_free x (fun j => gain f x j (o j)).
  Proof.
    intros. rewrite <- (hybrid_all n k o x) at 1 by easy. change (f x) with (f (hybrid 0 o x)).
    rewrite <- (telescope n (fun m => f (hybrid m o x))). apply sum_le. intros j ?.
    rewrite hybrid_S. cases.
    - apply (gain_falls x (hybrid j o x)); pointwise.
    - rewrite set_same by pointwise. lra.
  Qed.

  (** Removing label l from j, above x, adds at most [undo]. *)
  Lemma undo_bounds x y j l : playable mono k -> valid n k x -> x ≼ y -> free n k y j ->
    l ∈ labels k -> - gain f y j l <= undo mono k (gain f x j) l.
  Proof.
    intros K ? ? Hy Hl. assert (L := gains_legal _ _ _ _ _ _ class Hy).
    unfold undo. destruct mono; [specialize (L l Hl); lra|].
    destruct (another_label k l K) as (i & (m & ? & ->)%(minimum_attained _ (gain f x j))).
    assert (0 <= gain f y j l + gain f y j m) by (apply L; indices).
    assert (gain f y j m <= gain f x j m) by auto. lra.
  Qed.

  (** Overwrite o with the picks, one at a time. Each step loses at most its entry of the cap. *)
  Lemma path_cap_from path : is_path n k path -> playable mono k \/ path = [] ->
    forall x o, valid n k x -> valid n k o -> x ≼ o -> (forall j l, (j, l) ∈ path -> x j = 0%nat) ->
    f o - f (path_end x path) <= over_free x (fun j => path_cap mono k f x path j (o j)).
  Proof.
    induction path as [|[j l] rest IH]; intros [distinct range] K x o Vx Vo B fresh;
      [now apply subadditive|].
    destruct K as [K|]; [|easy]. apply NoDup_cons_iff in distinct as [new distinct].
    destruct (range j l) as [Hj Hl]; [now left|].
    assert (xj : x j = 0%nat) by (apply (fresh j l); now left).
    assert (later : f (set o j l) - f (path_end (set x j l) rest) <=
      over_free (set x j l) (fun e => path_cap mono k f (set x j l) rest e (set o j l e))).
    { apply IH; [split; auto with datatypes | auto | clear IH range fresh; pointwise ..|].
      intros e i H. unfold set.
      cases; [subst; now apply (in_map fst) in H | eauto with datatypes]. }
    clear IH range fresh.
    assert (this_step : f o - f (set o j l) <= path_cap mono k f x ((j, l) :: rest) j (o j)).
    { simpl. rewrite Nat.eqb_refl. cases; [rewrite set_same by easy; lra|].
      assert (x ≼ set o j 0 /\ free n k (set o j 0) j) as [B' F] by pointwise.
      generalize (gain_falls _ _ _ (o j) Vx B' F (proj1 (Vo j))) (undo_bounds _ _ _ l K Vx B' F Hl).
      unfold gain at 1 3. rewrite !set_set, (set_same o j (o j)) by easy. lra. }
    unfold over_free in *. rewrite (sum_split j) in later |- * by auto.
    replace (set x j l j =? 0) with false in later by (unfold set; cases; indices).
    rewrite xj. cbn [path_end Nat.eqb].
    rewrite (sum_eq _ _
      (fun e => if x e =? 0 then path_cap mono k f x ((j, l) :: rest) e (o e) else 0))
      in later; [lra|].
    intros e [_ ne%Nat.eqb_neq]%in_without. unfold set at 1 3. simpl. now rewrite ne.
  Qed.
End PathCap.

Lemma path_cap_proof : path_cap_statement.
Proof.
  intros mono n k m f path class P K o [Vo _].
  assert (playable mono k \/ path = []).
  { destruct path as [|[j l] rest]; [now right | left].
    destruct (proj2 P j l); [now left|]. unfold playable.
    destruct K as [->|[|]]; [indices | destruct mono; lia | easy]. }
  assert (bound := path_cap_from mono n k f class path P H empty o).
  specialize (bound ltac:(pointwise) Vo ltac:(pointwise) ltac:(easy)). simpl in bound. lra.
Qed.

Lemma cap_sum_proof : cap_sum_statement.
Proof.
  intros n k m l w f v c H o Ho. rewrite sum_swap, <- sum_plus. apply sum_le.
  intros t [? cap]%H. specialize (cap o Ho). linearity. nra.
Qed.
