(** From each element's selection game to the regret of the whole learner. *)

From KSubmod Require Export LocalConditions Draws.

(** * Some maximiser labels every element (Lemma 2.1) *)

Section Completion.
  Variables (mono : bool) (n k : nat).
  Hypothesis K : playable mono k.
  Let other := (if mono then 1 else 2)%nat.

  (** At a free element, label 1 or the other does no harm. Sums and means keep this property. *)
  Definition completable (F : objective) :=
    forall x j, free n k x j -> 2 * F x <= F (set x j 1) + F (set x j other).

  Lemma two_labels : 1%nat ∈ labels k /\ other ∈ labels k.
  Proof. unfold other, playable in *. destruct mono; auto. Qed.

  Lemma class_completable f : in_class mono n k f -> completable f.
  Proof.
    intros class x j L%(gains_legal _ _ _ _ _ _ class). destruct two_labels.
    enough (0 <= gain f x j 1 + gain f x j other) by (unfold gain in *; lra).
    unfold other in *. destruct mono; [apply Rplus_le_le_0_compat|]; now apply L.
  Qed.

  Lemma completion F o : completable F -> valid n k o -> exists o', full n k o' /\ F o <= F o'.
  Proof.
    intros H V. destruct two_labels.
    enough (upto : forall m, (m <= n)%nat ->
      exists x, (valid n k x /\ forall j, (j < m -> x j <> 0)%nat) /\ F o <= F x) by now apply upto.
    induction m as [|m IH]; intros; [now exists o; repeat split; try apply V; try lra|].
    destruct IH as (x & [Vx ?] & ?); [lia|]. destruct (Nat.eq_dec (x m) 0).
    - specialize (H x m ltac:(now split)).
      destruct (Rle_dec (F x) (F (set x m 1))); [exists (set x m 1) | exists (set x m other)];
        (split; [clearbody other; pointwise | lra]).
    - exists x. repeat split; try apply Vx; try easy. intros j ?.
      destruct (Nat.eq_dec j m) as [->|]; auto with zarith.
  Qed.
End Completion.

(** * The hybrid argument *)

(** Element j's gains when the elements before it are as in x, and those after it as in o. *)
Definition hidden_gains o f x j : vector := gain f (set (hybrid j x o) j 0) j.

Lemma hybrids_add_up n k f o x : valid n k o -> valid n k x ->
  ∑ j ∈ elements n, (hidden_gains o f (before j x) j (x j) - hidden_gains o f (before j x) j (o j))
  = f x - f o.
Proof.
  intros. replace (f x) with (f (hybrid n x o)) by now rewrite (hybrid_all n k).
  change (f o) with (f (hybrid 0 x o)). rewrite <- (telescope n (fun j => f (hybrid j x o))).
  apply sum_eq. intros j _. unfold hidden_gains, gain.
  replace (hybrid j (before j x) o) with (hybrid j x o) by (clear; pointwise).
  rewrite !set_set, hybrid_S, (set_same _ j (o j)) by (clear; pointwise). lra.
Qed.

Lemma gains_add_up n k f x : valid n k x ->
  ∑ j ∈ elements n, gain f (before j x) j (x j) = f x - f empty.
Proof.
  intros. replace (f x) with (f (before n x)) by (f_equal; pointwise).
  change empty with (before 0 x). rewrite <- (telescope n (fun j => f (before j x))).
  apply sum_eq. intros j _. unfold gain. do 2 f_equal. clear. pointwise.
Qed.

Section Regret.
  Variables (mono : bool) (n k : nat) (α M : R) (adv : adversary) (T : nat).
  Hypotheses (proved : proved_alpha mono k α) (size : 0 <= M).
  Hypothesis class : forall h, in_class mono n k (adv h).
  Hypothesis bounded : forall h x j, free n k x j -> within k M (gain (adv h) x j).
  Let E := expectation mono n k α adv T.
  Let avg : averages (possible n k T) E := expectation_averages mono n k α adv proved T.
  Let covered h := reward adv h + α * (reward adv h - total adv h empty).
  Let noise := noise mono n k α adv.

  Lemma free_before x j : valid n k x -> j ∈ elements n -> free n k (before j x) j.
  Proof. clear. intros. pointwise. Qed.

  Lemma free_hybrid x o j : valid n k x -> valid n k o -> (j < n)%nat ->
    free n k (set (hybrid j x o) j 0) j.
  Proof. clear. intros. pointwise. Qed.

  (** In one round, the hidden gains go with the feedback, so the loss is at most ℓ̂. *)
  Lemma one_round h o x : full n k o -> full n k x ->
    let f := adv h in let p := strategy mono k α adv h in
    f o - f x - α * (f x - f empty) <=
    (∑ j ∈ elements n, worst_loss mono k α (p j) (gain f (before j x) j) (o j)) +
    round_noise k p (hidden_gains o f) n x + α * round_noise k p (gain f) n x.
  Proof.
    intros Fo [Vx _] f p. assert (Vo := proj1 Fo).
    assert (H : ∑ j ∈ elements n,
        loss k α (p j) (hidden_gains o f (before j x) j) (gain f (before j x) j) (o j) <=
      ∑ j ∈ elements n, worst_loss mono k α (p j) (gain f (before j x) j) (o j)).
    { apply sum_le. intros j Hj. assert (B := free_before x j Vx Hj).
      assert (A := free_hybrid _ o j (proj1 B) Vo ltac:(indices)).
      apply worst_loss_proof; [apply proved | now apply strategy_distribution | | | split].
      - now apply (gains_legal _ n); [apply class|].
      - clear - Fo Hj. destruct Fo as [V F]. generalize (V j) (F j). indices.
      - now apply (gains_legal _ n); [apply class|].
      - intros. apply (orthant_of_definition n k); try easy;
          [apply class | apply B | clear; pointwise]. }
    generalize (hybrids_add_up n k f o x Vo Vx) (gains_add_up n k f x Vx). revert H.
    unfold round_noise, loss. linearity. nra.
  Qed.

  Lemma all_rounds o h : full n k o -> Forall (full n k) h ->
    total adv h o - covered h <=
    (∑ j ∈ elements n, ∑ l ∈ losses mono k α (feedback adv h j), l (o j)) +
    noise (hidden_gains o) h + α * noise gain h.
  Proof.
    intros Fo. unfold covered, total, reward, noise. induction 1 as [|x h Fx _ IH].
    - simpl. linearity. lra.
    - generalize (one_round h o x Fo Fx). unfold strategy, feedback in *. simpl. rewrite sum_plus.
      unfold strategy, feedback. lra.
  Qed.

  Lemma feedback_legal h j b : Forall (full n k) h -> j ∈ elements n ->
    b ∈ feedback adv h j -> legal mono k b /\ within k M b.
  Proof.
    intros H Hj. induction H as [|x h [V _] _ IH]; [easy|]. intros [<-|]; [|auto].
    assert (B := free_before x j V Hj). split; [apply (gains_legal _ n)|]; simpl; auto.
  Qed.

  (** Whatever was drawn, only the noise is left. *)
  Lemma on_every_path o h : full n k o -> possible n k T h ->
    total adv h o - covered h <=
    INR n * M * rate mono k T + noise (hidden_gains o) h + α * noise gain h.
  Proof.
    intros Fo [<- H]. eapply Rle_trans; [now apply all_rounds|]. do 2 apply Rplus_le_compat_r.
    termwise (fun _ : nat => M * rate mono k (length h)).
    - intros j Hj. replace (length h) with (length (feedback adv h j))
        by (unfold feedback; clear; induction h; simpl; auto).
      apply total_loss_bound; eauto using feedback_legal.
      destruct Fo as [V F]. generalize (V j) (F j). indices.
    - unfold elements. rewrite sum_const, seq_length. lra.
  Qed.

  (** Against the best of N full assignments, the noise costs a multiple of √(log N). *)
  Lemma regret_against rivals o0 : o0 ∈ rivals -> (forall o, o ∈ rivals -> full n k o) ->
    E (fun h => (Max o ∈ rivals, total adv h o) - covered h) <=
    INR n * M * rate mono k T + sqrt (2 * (INR T * (INR n * (M * M))) * ln (INR (length rivals))).
  Proof.
    intros inhabited F. set (V := INR T * _).
    assert (0 <= V) by (repeat apply Rmult_le_pos; auto using pos_INR).
    assert (lift : forall x j, (j < n)%nat -> valid j k x -> free n k x j)
      by (clear; intros; pointwise).
    assert (own : E (noise gain) <= 0).
    { apply (subgaussian_mean avg _ V); [easy|]. apply noise_subgaussian; auto. }
    assert (best : E (fun h => Max o ∈ rivals, noise (hidden_gains o) h) <=
                   sqrt (2 * V * ln (INR (length rivals)))).
    { apply (mean_of_maximum avg _ _ _ o0); try easy. intros o [? _]%F.
      apply noise_subgaussian; auto. intros h x j ? ?. apply bounded, free_hybrid; try easy.
      now apply (lift x j). }
    eapply Rle_trans; [apply (mean_le avg _ (fun h =>
      INR n * M * rate mono k T + (Max o ∈ rivals, noise (hidden_gains o) h) + α * noise gain h))|].
    - intros h Hh. edestruct @maximum_attained as (o & Ho & ->); [exact inhabited|].
      generalize (on_every_path o h (F o Ho) Hh)
        (le_maximum _ (fun o => noise (hidden_gains o) h) o Ho). lra.
    - rewrite !(mean_plus avg), (mean_const avg), (mean_scale avg).
      destruct (alpha_range _ _ _ proved) as [? _]. nra.
  Qed.

  Lemma total_completable h : completable mono n k (total adv h).
  Proof.
    intros x j Hx. unfold total. induction h as [|y h IH]; simpl; [lra|].
    generalize (class_completable mono n k (proj1 proved) _ (class h) x j Hx). lra.
  Qed.

  Lemma optimum_attained h : exists o, full n k o /\ optimum n k adv h <= total adv h o.
  Proof.
    unfold optimum.
    edestruct @maximum_attained with (a := empty) as (o & V%in_all_assignments & ->).
    - apply in_all_assignments. clear. pointwise.
    - apply (completion mono); [apply proved | apply total_completable | easy].
  Qed.

  Lemma regret_in_hindsight :
    E (fun h => optimum n k adv h - covered h) <= INR n * M * (rate mono k T + luck k T).
  Proof.
    destruct (optimum_attained []) as (o0 & F0%in_full_assignments & _).
    eapply Rle_trans; [|eapply Rle_trans; [apply (regret_against _ o0 F0), in_full_assignments|]].
    - apply (mean_le avg). intros h _.
      destruct (optimum_attained h) as (o & F%in_full_assignments & ?).
      generalize (le_maximum _ (fun o => total adv h o) o F). lra.
    - destruct (playable_labels _ _ (proj1 proved)).
      rewrite count_assignments, count_labels, pow_INR, ln_pow by lra.
      replace (2 * _ * _) with ((INR n * M) ^ 2 * (2 * INR T * ln (INR k))) by ring.
      rewrite sqrt_mult_alt, sqrt_pow2; auto using pow2_ge_0, Rmult_le_pos, pos_INR.
      unfold luck. lra.
  Qed.

  Lemma regret_of_fixed o : valid n k o ->
    E (fun h => total adv h o - covered h) <= INR n * M * rate mono k T.
  Proof.
    intros V. destruct (completion mono n k (proj1 proved)
      (fun o => E (fun h => total adv h o - covered h)) o) as (o' & F & better); [|easy|].
    - intros x j Hx. rewrite <- (mean_scale avg), <- (mean_plus avg). apply (mean_le avg).
      intros h _. generalize (total_completable h x j Hx). lra.
    - assert (H := regret_against [o'] o' (or_introl eq_refl) ltac:(now intros ? [<-|[]])).
      simpl in H. rewrite ln_1, Rmult_0_r, sqrt_0 in H. lra.
  Qed.
End Regret.

Lemma regret_proof : regret_statement.
Proof. repeat intro. split; [now apply regret_in_hindsight | now apply regret_of_fixed]. Qed.
