(** Regret matching keeps ‖R⁺‖ small. *)

From KSubmod Require Export ClipRule.

Lemma positive_total_nonnegative k ls : nonnegative k (positive_total ls).
Proof. intros i _. apply Rmax_r. Qed.

Section Distance.
  Variables (mono : bool) (k : nat) (α M : R).
  Hypotheses (proved : proved_alpha mono k α) (size : 0 <= M).
  Let oracle ls := clip_rule_proof mono k α _ proved (positive_total_nonnegative k ls).
  Let squared v := dot k v v.

  (** One round adds at most 2θ·ℓ̂ + ‖ℓ̂‖² to ‖R⁺‖², and θ·ℓ̂ ≤ 0. *)
  Lemma squared_distance bs : (forall b, b ∈ bs -> legal mono k b) ->
    squared (positive_total (losses mono k α bs)) <= ∑ l ∈ losses mono k α bs, squared l.
  Proof.
    induction bs as [|b bs IH]; intros H; cbn [losses].
    - unfold squared, dot, positive_total. simpl. rewrite sum_const. cases; lra.
    - specialize (IH ltac:(auto with datatypes)). set (ls := losses mono k α bs) in *.
      assert (valid := proj1 (proj2 (oracle ls)) b ltac:(auto with datatypes)).
      set (l := worst_loss _ _ _ _ b) in *. rewrite sum_cons.
      termwise (fun i => positive_total ls i * positive_total ls i +
                         2 * (positive_total ls i * l i) + l i * l i).
      + intros i _. unfold positive_total. rewrite sum_cons.
        generalize (pow2_ge_0 (l i + ∑ v ∈ ls, v i)). cases; nra.
      + rewrite !sum_plus, sum_scale. unfold squared, dot in *. lra.
  Qed.

  Lemma squared_losses bs : (forall b, b ∈ bs -> legal mono k b /\ within k M b) ->
    ∑ l ∈ losses mono k α bs, squared l <=
    ((if mono then 2 else 3) * M) ^ 2 * (INR k * INR (length bs)).
  Proof.
    induction bs as [|b bs IH]; intros H; [simpl; lra|].
    cbn [losses length]. rewrite sum_cons, S_INR.
    specialize (IH ltac:(auto with datatypes)). destruct (H b) as [Lb Wb]; [now left|].
    assert (W := worst_loss_within mono k α _ b M (proj1 proved)
      (proj1 (alpha_range _ _ _ proved)) (proj1 (oracle (losses mono k α bs))) Lb Wb).
    set (l := worst_loss _ _ _ _ b) in *. set (B := _ * M) in *.
    enough (squared l <= INR k * B ^ 2) by lra.
    termwise (fun _ : nat => B ^ 2); [intros i ?%W; nra | rewrite sum_const, count_labels; lra].
  Qed.
End Distance.

Lemma distance_proof : distance_statement.
Proof.
  intros mono k α M bs proved size H ls. split.
  - apply sqrt_le_1_alt, squared_distance; [easy | apply H].
  - eapply Rle_trans; [now apply sqrt_le_1_alt, (squared_losses mono k α M)|].
    unfold rate. rewrite sqrt_mult_alt, sqrt_pow2; [lra | destruct mono; lra | apply pow2_ge_0].
Qed.

(** So each label's total loss is at most the rate. *)
Lemma total_loss_bound mono k α M bs i :
  proved_alpha mono k α -> 0 <= M -> (forall b, b ∈ bs -> legal mono k b /\ within k M b) ->
  i ∈ labels k -> ∑ l ∈ losses mono k α bs, l i <= M * rate mono k (length bs).
Proof.
  intros proved size H Hi. destruct (distance_proof mono k α M bs proved size H).
  set (θ := positive_total _) in *. apply Rle_trans with (θ i); [apply Rmax_l|].
  enough (θ i <= sqrt (dot k θ θ)) by lra.
  rewrite <- (sqrt_square (θ i)) by apply Rmax_r.
  apply sqrt_le_1_alt, (term_le_sum _ (fun i => θ i * θ i)); [intros; nra | easy].
Qed.
