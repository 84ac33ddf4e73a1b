(** Prices turn a cap into a bound under rules, and trees combine such bounds. *)

From KSubmod Require Export Caps.

Lemma own_label_allowed n k m o j :
  fits n k m o -> j ∈ elements n -> o j ∈ filter (m j) (0%nat :: labels k).
Proof.
  intros [V M] ?. apply filter_In. split; [|auto]. generalize (V j). cbn [In]. indices.
Qed.

Lemma priced_bound_proof : priced_bound_statement.
Proof.
  intros n k m rows μ f v c o cap prices [F keeps]. specialize (cap o F). unfold priced.
  pose (charge j i := ∑ r ∈ combine μ rows, fst r * coefficient (snd r) j i).
  assert (spent : ∑ j ∈ elements n, charge j (o j) <= ∑ r ∈ combine μ rows, fst r * limit (snd r)).
  { unfold charge. rewrite sum_swap. apply sum_le. intros [price r] H. linearity.
    apply Rmult_le_compat_l; eauto using in_combine_l, in_combine_r. }
  assert (best : ∑ j ∈ elements n, (c j (o j) - charge j (o j)) <=
    ∑ j ∈ elements n, Max i ∈ filter (m j) (0%nat :: labels k), (c j i - charge j i)).
  { apply sum_le. intros j ?.
    apply (le_maximum _ (fun i => c j i - charge j i)). now apply (own_label_allowed n). }
  rewrite sum_minus in best. unfold charge in *. lra.
Qed.

(** The zero table is a cap on the zero function. *)
Lemma infeasibility_proof : infeasibility_statement.
Proof.
  intros n k m rows μ o prices negative A. apply (Rlt_not_le _ _ negative).
  apply (priced_bound_proof n k m rows μ (fun _ => 0) _ _ o); try easy.
  intros ? _. linearity. lra.
Qed.

Lemma allowed_narrow n k m rows o j side :
  allowed n k m rows o -> side (o j) = true -> allowed n k (narrow m j side) rows o.
Proof.
  intros [[? M] ?] ?. do 2 (split; try easy). intros e ?. unfold narrow. rewrite M by easy.
  cases; now subst.
Qed.

Lemma tree_bound_proof : tree_bound_statement.
Proof.
  intros mono n k f rows B m t o. revert m.
  induction t as [path μ|v c μ|μ|j|j side l IHl r IHr]; cbn [certifies]; intros m H A.
  - destruct H as (? & ? & ? & ? & H). eapply Rle_trans; [|exact H].
    apply priced_bound_proof; try easy. now apply path_cap_proof.
  - destruct H as (? & ? & H). eapply Rle_trans; [|exact H]. now apply priced_bound_proof.
  - now destruct (infeasibility_proof n k m rows μ o).
  - destruct H as [Hj none]. generalize (own_label_allowed n k m o j (proj1 A) Hj).
    now rewrite none.
  - destruct H as [Hl Hr]. destruct (side (o j)) eqn:E; [apply (IHl _ Hl) | apply (IHr _ Hr)];
      apply allowed_narrow; now rewrite ?E.
Qed.
