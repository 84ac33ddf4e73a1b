(** For k ≥ 3, the clip rule meets the conditions (C) and (D). *)

From KSubmod Require Export FourConditions ClipInequalities.

Section Conditions.
  Variables (k : nat) (α c : R) (θ p : vector).
  Hypotheses (K : (3 <= k)%nat) (range : 25 / 32 <= α <= 1) (many : INR k - 1 <= α * INR k).
  Hypotheses (weights : distribution k θ) (dist : distribution k p).

  (** All that is used of clipping at the level c. *)
  Let at_L i := θ i * (1 - p i) = α * p i.
  Let at_U i := p i * (2 + 2 * α) = α + 2 * θ i.
  Hypothesis above_L : forall i, i ∈ labels k -> θ i * (1 - p i) <= α * p i.
  Hypothesis raised : forall i, i ∈ labels k -> at_L i \/ p i <= c.
  Hypothesis capped : forall i, i ∈ labels k -> p i < c -> at_U i.
  Hypothesis ordered : forall i l, i ∈ labels k -> l ∈ labels k -> θ i <= θ l -> p i <= p l.

  (** The two labels with the most weight, and the rest. *)
  Variables (one two : nat).
  Let others := without one (labels k).
  Let rest := without two others.
  Hypotheses (One : one ∈ labels k) (Two : two ∈ without one (labels k)).
  Hypothesis heaviest : forall i, i ∈ labels k -> θ i <= θ one.
  Hypothesis next : forall i, i ∈ others -> θ i <= θ two.
  Local Notation t := (θ one).
  Local Notation s := (θ two).
  Local Notation x := (p one).
  Local Notation y := (p two).
  Local Hint Extern 1 (_ ∈ _) => unfold rest, others in *; indices : core.
  Local Hint Extern 1 (NoDup _) => unfold rest, others : core.

  Lemma sum_others g : sum others g = g two + sum rest g.
  Proof. apply sum_split; auto. Qed.

  Lemma sum_labels g : sum (labels k) g = g one + sum others g.
  Proof. apply sum_split; auto. Qed.

  Lemma rest_mass v : distribution k v -> sum rest v = 1 - v one - v two.
  Proof. intros [_ <-]. rewrite sum_labels, sum_others. lra. Qed.

  Lemma count_rest : INR (length rest) = INR k - 2 /\ 3 <= INR k.
  Proof.
    unfold rest, others. rewrite !count_without, count_labels by auto.
    apply le_INR in K. simpl in K. lra.
  Qed.

  Lemma top_two : 0 <= s <= t /\ t + s <= 1 /\ 0 <= y <= x /\ x + y <= 1.
  Proof.
    assert (0 <= sum rest θ /\ 0 <= sum rest p) as H
      by (split; apply sum_nonneg; intros; [apply weights | apply dist]; auto).
    rewrite !rest_mass in H by easy.
    repeat split; try lra; [apply weights | | apply dist |]; auto.
  Qed.

  Lemma in_rest i : i ∈ rest -> 0 <= θ i /\ 0 <= p i <= y /\ p i <= 1 - x - y.
  Proof.
    intros. rewrite <- (rest_mass p dist). repeat split; [apply weights | apply dist | |]; auto.
    apply term_le_sum; [intros; apply dist|]; auto.
  Qed.

  Lemma load_le q i bound : i ∈ labels k -> 2 * q <= bound -> 1 - p i <= bound ->
    load θ p q i <= θ i * bound.
  Proof. intros. apply Rmult_le_compat_l; [now apply weights | now apply Rmax_lub]. Qed.

  (** A term with 2q + pᵢ ≤ 1 is easy: it is at most αpᵢ. *)
  Lemma easy_term q i : i ∈ labels k -> 2 * q + p i <= 1 -> load θ p q i <= α * p i.
  Proof. intros. eapply Rle_trans; [apply load_le | apply above_L]; easy || lra. Qed.

  Lemma easy_sum q m : m ∈ labels k -> (forall i, i ∈ without m (labels k) -> 2 * q + p i <= 1) ->
    sum (without m (labels k)) (load θ p q) <= α * (1 - p m).
  Proof.
    intros. rewrite <- (others_mass k m H p dist), <- sum_scale. apply sum_le. auto using easy_term.
  Qed.

  Lemma easy_at q m : m ∈ labels k -> 2 * q + x <= 1 ->
    sum (without m (labels k)) (load θ p q) <= α * (1 - p m).
  Proof. intros. apply easy_sum; [easy|]. intros i ?. assert (p i <= x) by auto. lra. Qed.

  (** What is left to show: (C), and (D) at the labels one and two. *)
  Let remaining :=
    load θ p y one + sum others (load θ p x) <= α /\
    sum others (load θ p x) <= α * (1 - x) /\
    sum (without two (labels k)) (load θ p y) <= α * (1 - y).

  Lemma sum_without_two g : sum (without two (labels k)) g = g one + sum rest g.
  Proof.
    generalize (sum_split two (labels k) g ltac:(auto) ltac:(auto)).
    rewrite sum_labels, sum_others. lra.
  Qed.

  Lemma rest_at_U : (forall i, i ∈ rest -> p i < c) ->
    (1 - x - y) * (2 + 2 * α) = (INR k - 2) * α + 2 * (1 - t - s).
  Proof.
    intros. rewrite <- (rest_mass p), <- (rest_mass θ), <- (proj1 count_rest), <- sum_scale_r
      by easy.
    rewrite (sum_eq _ _ (fun i => α + 2 * θ i)) by (intros; apply capped; auto). now linearity.
  Qed.

  (** If x is above y, it is at L. Otherwise all the others would be at U, which is too much. *)
  Lemma first_at_L : y < x -> at_L one.
  Proof.
    intros. destruct (raised one One); [easy|].
    assert (U2 : at_U two) by (apply capped; auto; lra).
    assert (U3 := rest_at_U ltac:(intros i ?%in_rest; lra)).
    generalize (above_L one One) top_two (proj2 count_rest). unfold at_L, at_U in *. intros.
    assert (x * (1 + α) <= t) by nra. nra.
  Qed.

  Lemma D_one_in_case_A : 1 / 3 < x -> x + 2 * y <= 1 -> sum others (load θ p x) <= α * (1 - x).
  Proof.
    intros. assert (top := top_two). assert (L : at_L one) by (apply first_at_L; lra).
    assert (small : forall i, i ∈ others -> 0 <= p i <= y) by (split; [apply dist|]; auto).
    assert (Θ := others_mass k one One θ weights). fold others in Θ. destruct (Rle_dec (1 / 2) x).
    - termwise (fun i => θ i * (2 * x)).
      + intros i Hi. specialize (small i Hi). apply load_le; auto; lra.
      + linearity. rewrite Θ. generalize (top_at_lower α range t x ltac:(lra) L). lra.
    - (* Bound each maximum by a chord, and Σθp from below by Chebyshev's inequality. *)
      assert (Ch := chebyshev others θ p ltac:(auto)). unfold others in Ch at 2 3.
      rewrite Θ, others_mass, count_without, count_labels in Ch by auto.
      set (P := ∑ i ∈ others, θ i * p i) in *.
      assert (pos : 0 <= P).
      { apply sum_nonneg. intros. apply Rmult_le_pos; [apply weights | apply dist]; auto. }
      assert (enough_P : (1 - t) * (1 - x) * (1 - α) <= α * P) by (clear - Ch many range pos; nra).
      apply Rmult_le_reg_r with (1 - x); [lra|]. rewrite <- sum_scale_r.
      termwise (fun i => θ i * (1 - x) - 2 * (1 - 2 * x) * (θ i * p i)).
      + intros i Hi. specialize (small i Hi). assert (0 <= θ i) by (apply weights; auto).
        assert (Rmax (2 * x) (1 - p i) * (1 - x) <= 1 - x - 2 * (1 - 2 * x) * p i) by (cases; nra).
        unfold load. nra.
      + rewrite sum_minus, sum_scale, sum_scale_r, Θ. apply case_A; easy || lra.
  Qed.

  Lemma remaining_in_case_A : x + 2 * y <= 1 -> remaining.
  Proof.
    intros. assert (load θ p y one <= α * x) by (apply easy_term; easy || lra).
    assert (sum others (load θ p x) <= α * (1 - x)).
    { destruct (Rle_dec x (1 / 3)); [apply easy_at | apply D_one_in_case_A]; easy || lra. }
    repeat split; [lra | easy | apply easy_at; auto; lra].
  Qed.

  Lemma rest_loads q bound : 2 * q <= bound -> (forall i, i ∈ rest -> 1 - p i <= bound) ->
    sum rest (load θ p q) <= (1 - t - s) * bound.
  Proof.
    intros. rewrite <- (rest_mass θ weights), <- sum_scale_r. apply sum_le. auto using load_le.
  Qed.

  Lemma top_loads : 1 < x + 2 * y -> load θ p y one = 2 * y * t /\ load θ p x two = 2 * x * s.
  Proof. generalize top_two. intros. unfold load. cases; lra. Qed.

  Lemma remaining_in_case_B : 1 < x + 2 * y -> at_L one -> at_L two -> remaining.
  Proof.
    intros big L1 L2. destruct top_two as (? & ? & ? & ?). unfold remaining.
    rewrite sum_others, sum_without_two. destruct (top_loads big) as [-> ->].
    assert (B := case_B α range t s x y ltac:(easy) ltac:(easy) ltac:(easy) ltac:(easy) big L1 L2).
    assert (R : forall q, q <= x -> sum rest (load θ p q) <= (1 - t - s) * Rmax (2 * x) 1).
    { intros. apply rest_loads; [|intros i ?%in_rest]; cases; lra. }
    generalize (R x ltac:(lra)) (R y ltac:(lra)). unfold at_L in *.
    assert (t * (1 - x) <= 2 * y * t /\ s * (1 - y) <= 2 * x * s) by (split; nra). lra.
  Qed.

  Lemma remaining_in_case_C : 1 < x + 2 * y -> y <= c -> remaining.
  Proof.
    intros big ?. destruct top_two as (? & ? & ? & ?), count_rest as [count ?].
    assert (U := rest_at_U ltac:(intros i ?%in_rest; lra)).
    assert (k = 3%nat) as three.
    { enough (k < 4)%nat by lia. apply INR_lt. simpl. nra. }
    replace (INR k - 2) with 1 in * by (rewrite three; simpl; lra).
    assert (third : forall i, i ∈ rest -> p i = 1 - x - y).
    { rewrite <- (rest_mass p dist). apply (INR_eq _ 1) in count.
      destruct rest as [|l []]; try easy. intros i [<-|[]]. simpl. lra. }
    assert (Rx := rest_loads x (2 * x) ltac:(lra) ltac:(intros i ->%third; lra)).
    assert (Ry := rest_loads y (x + y) ltac:(lra) ltac:(intros i ->%third; lra)).
    unfold remaining. rewrite sum_others, sum_without_two. destruct (top_loads big) as [-> ->].
    destruct (case_C α range t s x y) as (? & ? & ?); auto; try lra.
    destruct (Rlt_dec y x); [left; now apply first_at_L | lra].
  Qed.

  Lemma conditions_hold : condition_C k α θ p /\ forall m, m ∈ labels k -> condition_D k α θ p m.
  Proof.
    assert (top := top_two). assert remaining as (C & D1 & D2).
    { destruct (Rle_lt_dec (x + 2 * y) 1); [now apply remaining_in_case_A|].
      destruct (Rle_lt_dec y c); [now apply remaining_in_case_C|].
      apply remaining_in_case_B; [easy | destruct (raised one) | destruct (raised two)]; auto;
        lra. }
    assert (rival : forall i q, i ∈ labels k -> (forall m, m ∈ without i (labels k) -> p m <= q) ->
      load θ p (Max m ∈ without i (labels k), p m) i <= load θ p q i).
    { intros i q ? below. destruct (another_label k i) as [l Hl]; [lia|].
      destruct (maximum_attained _ (fun m => p m) l Hl) as (m & ?%below & ->).
      apply load_le; [easy | cases; lra ..]. }
    split.
    - unfold condition_C. rewrite sum_labels. eapply Rle_trans; [|exact C].
      apply Rplus_le_compat; [|apply sum_le; intros]; apply rival; auto.
    - intros m ?. destruct (Nat.eq_dec m one) as [->|]; [easy|].
      destruct (Nat.eq_dec m two) as [->|]; [easy|].
      apply easy_at; [easy|]. generalize (in_rest m ltac:(auto)). lra.
  Qed.
End Conditions.
