(** Following the regularised leader over the polytope: its regret, and that a leader exists. *)

From KSubmod Require Export Sums.

Section Leader.
  Variables n k B : nat.
  Let D2 := Rmax (INR B) 1.
  Let smoothing cs := sqrt (squares n k cs / D2).
  Local Notation "⟨ u , v ⟩" := (inner n k u v).

  (** * Sums over the cells of a table *)

  Definition cells (g : table) := ∑ j ∈ elements n, sum (labels k) (g j).

  Lemma cells_le g g' :
    (forall j i, j ∈ elements n -> i ∈ labels k -> g j i <= g' j i) -> cells g <= cells g'.
  Proof. intros. do 2 (apply sum_le; intros). auto. Qed.

  Lemma cells_plus g g' : cells (fun j i => g j i + g' j i) = cells g + cells g'.
  Proof. unfold cells. rewrite <- sum_plus. apply sum_eq. intros. apply sum_plus. Qed.

  Lemma cells_scale c g : cells (fun j i => c * g j i) = c * cells g.
  Proof. unfold cells. rewrite <- sum_scale. apply sum_eq. intros. apply sum_scale. Qed.

  (** Reduces an inequality between linear combinations of inner products to one cell. *)
  Local Ltac cellwise :=
    repeat match goal with |- context [inner n k ?u ?v] =>
      change (inner n k u v) with (cells (fun j i => u j i * v j i)) end;
    repeat first [rewrite <- cells_scale | rewrite <- cells_plus]; apply cells_le; intros j i Hj Hi.

  Lemma inner_nonneg u : 0 <= ⟨u, u⟩.
  Proof. do 2 (apply sum_nonneg; intros). nra. Qed.

  Lemma inner_zero u v : ⟨u, u⟩ <= 0 -> ⟨u, v⟩ = 0.
  Proof.
    intros H. enough (0 * ⟨u, v⟩ <= ⟨u, v⟩ /\ ⟨u, v⟩ <= 0 * ⟨u, v⟩) by lra.
    assert (zero : forall j i, j ∈ elements n -> i ∈ labels k -> u j i = 0).
    { intros j i ? ?. assert (u j i * u j i <= dot k (u j) (u j) <= ⟨u, u⟩); [split | nra].
      - apply (term_le_sum _ (fun i => u j i * u j i)); [intros; nra | easy].
      - apply (term_le_sum _ (fun j => dot k (u j) (u j))); [|easy].
        intros. apply sum_nonneg. intros. nra. }
    split; cellwise; rewrite zero by easy; lra.
  Qed.

  Lemma inner_total (cs : list table) v : ∑ c ∈ cs, ⟨c, v⟩ = ⟨fun j i => ∑ c ∈ cs, c j i, v⟩.
  Proof.
    do 2 (unfold inner, dot; rewrite sum_swap; apply sum_eq; intros). apply sum_scale_r.
  Qed.

  Lemma smoothing_spec cs : 0 <= smoothing cs /\ squares n k cs = smoothing cs * smoothing cs * D2.
  Proof.
    assert (1 <= D2) by apply Rmax_r. split; [apply sqrt_pos|]. unfold smoothing.
    rewrite sqrt_sqrt; [field; lra|]. apply le_div; [lra|]. rewrite Rmult_0_l.
    apply sum_nonneg. auto using inner_nonneg.
  Qed.

  Lemma polytope_norm θ : in_polytope n k B θ -> ⟨θ, θ⟩ <= D2.
  Proof.
    intros [rows budget]. apply Rle_trans with (cells θ); [|eapply Rle_trans, Rmax_l; exact budget].
    cellwise. destruct (rows j Hj) as [N small]. unfold chance in small.
    generalize (N i Hi) (term_le_sum _ _ i N Hi). nra.
  Qed.

  (** * The regret *)

  Section Regret.
    Variable lead : list table -> table.
    Hypothesis leader : is_leader n k B lead.

    (** The leader beats y by a margin, since it also beats the point halfway to y. *)
    Lemma leader_margin cs y : in_polytope n k B y -> let θ := lead cs in
      regularised n k B cs y + smoothing cs / 4 * (⟨y, y⟩ - 2 * ⟨y, θ⟩ + ⟨θ, θ⟩) <=
      regularised n k B cs θ.
    Proof.
      intros [rows budget] θ. destruct (leader cs) as [[rows' budget'] best].
      fold θ in rows', budget', best.
      pose (half j i := / 2 * y j i + / 2 * θ j i).
      assert (mean : forall j, chance k half j = / 2 * chance k y j + / 2 * chance k θ j)
        by (intros; unfold chance, half; now linearity).
      assert (in_polytope n k B half) as H%best.
      { split; [|rewrite (sum_eq _ _ _ (fun j _ => mean j)); linearity; lra].
        intros j Hj. destruct (rows j Hj) as [N ?], (rows' j Hj) as [N' ?].
        split; [intros i Hi; generalize (N i Hi) (N' i Hi); unfold half | rewrite mean]; lra. }
      revert H. unfold regularised. rewrite !inner_total. fold D2 (smoothing cs).
      set (G := fun j i => ∑ c ∈ cs, c j i).
      assert (⟨G, y⟩ + ⟨G, θ⟩ <= 2 * ⟨G, half⟩) by (cellwise; unfold half; lra).
      assert (4 * ⟨half, half⟩ <= ⟨y, y⟩ + 2 * ⟨y, θ⟩ + ⟨θ, θ⟩) by (cellwise; unfold half; lra).
      generalize (proj1 (smoothing_spec cs)). nra.
    Qed.

    Fixpoint paid cs := match cs with [] => 0 | c :: past => ⟨c, lead past⟩ + paid past end.

    Lemma regularised_bound cs y : in_polytope n k B y ->
      regularised n k B cs y <= paid cs + 5 / 2 * D2 * smoothing cs.
    Proof.
      assert (1 <= D2) by apply Rmax_r. revert y. induction cs as [|c cs IH]; intros y Py.
      - unfold regularised. fold D2 (smoothing []). simpl.
        generalize (proj1 (smoothing_spec [])) (inner_nonneg y). nra.
      - assert (Pθ := proj1 (leader cs)). generalize (leader_margin cs y Py) (IH _ Pθ). clear IH.
        destruct (smoothing_spec cs) as [? Q], (smoothing_spec (c :: cs)) as [? Q'].
        unfold regularised at 1 4. fold D2 (smoothing cs) (smoothing (c :: cs)). cbn [paid].
        rewrite sum_cons. change (squares n k (c :: cs)) with (⟨c, c⟩ + squares n k cs) in Q'.
        cbv zeta. set (θ := lead cs) in *. set (λ := smoothing cs) in *.
        set (λ' := smoothing (c :: cs)) in *.
        assert (rise : λ <= λ').
        { apply Rsqr_incr_0_var; [|easy]. apply Rmult_le_reg_r with D2; [lra|].
          generalize (inner_nonneg c). unfold Rsqr. lra. }
        assert (step : ⟨c, y⟩ - ⟨c, θ⟩ <=
          2 * D2 * (λ' - λ) + (λ' - λ / 2) / 2 * (⟨y, y⟩ - 2 * ⟨y, θ⟩ + ⟨θ, θ⟩)).
        { destruct (Req_dec λ' 0) as [E|].
          - replace λ with 0 in * by lra. rewrite E in *. rewrite !(inner_zero c) by lra. lra.
          - (* Each cell has 2ηc(y − θ) ≤ c² + η²(y − θ)². *)
            remember (λ' - λ / 2) as η. apply Rmult_le_reg_l with (2 * η); [lra|].
            assert (2 * η * ⟨c, y⟩ + 2 * η * η * ⟨y, θ⟩ <=
                    ⟨c, c⟩ + 2 * η * ⟨c, θ⟩ + η * η * ⟨y, y⟩ + η * η * ⟨θ, θ⟩).
            { cellwise. generalize (pow2_ge_0 (c j i - η * (y j i - θ j i))). lra. }
            assert (0 <= D2 * (λ' - λ) ^ 2) by (apply Rmult_le_pos; [lra | apply pow2_ge_0]).
            subst η. lra. }
        assert (0 * ⟨y, θ⟩ <= ⟨y, θ⟩).
        { cellwise. rewrite Rmult_0_l. apply Rmult_le_pos; [now apply Py | now apply Pθ]. }
        assert (0 <= (λ' - λ) * (D2 - ⟨θ, θ⟩ + 2 * ⟨y, θ⟩))
          by (generalize (polytope_norm θ Pθ); intros; apply Rmult_le_pos; lra).
        lra.
    Qed.

    Lemma leader_regret cs y : in_polytope n k B y ->
      ∑ c ∈ cs, ⟨c, y⟩ <= paid cs + 3 * sqrt (D2 * squares n k cs).
    Proof.
      intros Py. assert (1 <= D2) by apply Rmax_r. generalize (regularised_bound cs y Py).
      unfold regularised. fold D2 (smoothing cs). destruct (smoothing_spec cs) as [? ->].
      replace (D2 * (_ * _)) with ((D2 * smoothing cs) ^ 2) by ring. rewrite sqrt_pow2 by nra.
      generalize (polytope_norm y Py). nra.
    Qed.
  End Regret.

  (** * A leader exists: θ = (G − price)⁺/λ, with a price for the budget and one for each row *)

  Lemma continuity_sum {A} (l : list A) g :
    (forall a, continuity (g a)) -> continuity (fun t => ∑ a ∈ l, g a t).
  Proof. intros. induction l; [now apply continuity_const | now apply continuity_plus]. Qed.

  Lemma continuity_hinge G floor : continuity (fun t => Rmax 0 (G - Rmax t floor)).
  Proof.
    intros t ε ?. exists ε. split; [easy|]. intros u [_ near]. revert near. simpl. unfold R_dist.
    cases; split_Rabs; lra.
  Qed.

  (** A price t ≥ 0 that brings the demand within its limit, and is 0 unless the limit is met. *)
  Lemma clearing_price demand limit high : continuity demand -> 0 <= high -> demand high <= limit ->
    {t | 0 <= t /\ demand t <= limit /\ (t = 0 \/ demand t = limit)}.
  Proof.
    intros. destruct (Rle_dec (demand 0) limit); [exists 0; lra|].
    destruct (IVT_cor (fun t => demand t - limit) 0 high) as (t & ? & ?);
      [| easy | nra | exists t; lra].
    apply continuity_minus; [easy | now apply continuity_const].
  Qed.

  Lemma leader_at (G : table) λ : 0 < λ -> {θ | in_polytope n k B θ /\
    forall y, in_polytope n k B y -> ⟨G, y⟩ - λ / 2 * ⟨y, y⟩ <= ⟨G, θ⟩ - λ / 2 * ⟨θ, θ⟩}.
  Proof.
    intros pos. pose (demand j floor t := ∑ i ∈ labels k, Rmax 0 (G j i - Rmax t floor)).
    assert (continuous : forall j floor, continuity (demand j floor))
      by (intros; apply continuity_sum; intros; apply continuity_hinge).
    pose (top j := Max i ∈ labels k, G j i).
    assert (none : forall j floor t, top j <= t -> demand j floor t <= 0).
    { intros. termwise (fun _ : nat => 0); [|linearity; lra].
      intros i ?%(le_maximum _ (fun i => G j i)). unfold top in *. cases; lra. }
    assert (row : forall j, {t | 0 <= t /\ demand j 0 t <= λ /\ (t = 0 \/ demand j 0 t = λ)}).
    { intros. apply (clearing_price _ _ (Rmax 0 (top j))); [easy | apply Rmax_l|].
      generalize (none j 0 _ (Rmax_r 0 _)). lra. }
    pose (τ j := proj1_sig (row j)).
    destruct (clearing_price (fun t => ∑ j ∈ elements n, demand j (τ j) t) (λ * INR B)
      (Rmax 0 (Max j ∈ elements n, top j))) as (μ & ? & budget & tight);
      [now apply continuity_sum | apply Rmax_l | |].
    { termwise (fun _ : nat => 0); [|linearity; generalize (pos_INR B); nra].
      intros j ?%(le_maximum _ (fun j => top j)). apply none, Rmax_Rle. now right. }
    pose (price j := Rmax μ (τ j)). pose (θ j i := / λ * Rmax 0 (G j i - price j)).
    assert (scaled : forall j, λ * chance k θ j = demand j (τ j) μ).
    { intros. unfold chance, θ. rewrite sum_scale. unfold demand, price. field. lra. }
    assert (rows : forall j,
      chance k θ j <= 1 /\ μ <= price j /\ (price j = μ \/ chance k θ j = 1)).
    { intros j. specialize (scaled j). destruct (proj2_sig (row j)) as (? & ? & ?). fold (τ j) in *.
      assert (demand j (τ j) μ <= demand j 0 (τ j)) by (apply sum_le; intros; cases; lra).
      assert (μ <= τ j -> demand j (τ j) μ = demand j 0 (τ j))
        by (intro; apply sum_eq; intros; cases; lra).
      unfold price. split; [nra | cases; [|lra]]. split; [easy|].
      destruct (Req_dec (τ j) 0); [lra | right; apply Rmult_eq_reg_l with λ; lra]. }
    rewrite <- (sum_eq _ _ _ (fun j _ => scaled j)), sum_scale in budget, tight.
    assert (0 < / λ) by now apply Rinv_0_lt_compat.
    exists θ. split; [split; [|nra]|].
    - intros j _. split; [|apply rows]. intros i _. apply Rmult_le_pos; [lra | apply Rmax_l].
    - (* Each cell is best at its price, and θ pays no less in prices than y. *)
      intros y [rows' budget']. pose (P j (i : nat) := price j).
      assert (2 * ⟨G, y⟩ + λ * ⟨θ, θ⟩ + 2 * ⟨P, θ⟩ <= 2 * ⟨G, θ⟩ + λ * ⟨y, y⟩ + 2 * ⟨P, y⟩).
      { cellwise. assert (sign : 0 <= y j i) by now apply rows'. unfold P.
        assert (E : λ * θ j i = Rmax 0 (G j i - price j)) by (unfold θ; field; lra).
        assert (square : 0 <= λ * (y j i - θ j i) ^ 2)
          by (apply Rmult_le_pos; [lra | apply pow2_ge_0]).
        clear - pos E sign square. revert E.
        cases; intros; [nra | replace (θ j i) with 0 in *; nra]. }
      assert (prices : ∑ j ∈ elements n, (dot k (P j) (y j) - μ * chance k y j) <=
                       ∑ j ∈ elements n, (dot k (P j) (θ j) - μ * chance k θ j)).
      { apply sum_le. intros j [_ small]%rows'. unfold dot, P. rewrite !sum_scale.
        fold (chance k y j) (chance k θ j). destruct (rows j) as (_ & ? & [-> | ->]); nra. }
      rewrite !sum_minus, !sum_scale in prices. fold ⟨P, y⟩ ⟨P, θ⟩ in prices.
      assert (μ * sum (elements n) (chance k y) <= μ * sum (elements n) (chance k θ)); [|lra].
      destruct tight as [->|]; [lra | apply Rmult_le_compat_l; nra].
  Qed.

  (** With no smoothing every cap so far is 0, so any point of the polytope leads. *)
  Lemma leader_for cs : {θ | in_polytope n k B θ /\
    forall y, in_polytope n k B y -> regularised n k B cs y <= regularised n k B cs θ}.
  Proof.
    destruct (smoothing_spec cs) as [? Q]. unfold regularised. fold D2 (smoothing cs).
    destruct (Rlt_dec 0 (smoothing cs)) as [pos|].
    - destruct (leader_at (fun j i => ∑ c ∈ cs, c j i) _ pos) as (θ & ? & best).
      exists θ. split; [easy|]. intros. rewrite !inner_total. auto.
    - exists (fun _ _ => 0). replace (smoothing cs) with 0 in * by lra. split.
      + unfold in_polytope, chance, nonnegative. linearity.
        generalize (pos_INR B). repeat split; intros; lra.
      + intros y _. rewrite !Rmult_0_l in Q. unfold Rdiv. rewrite !Rmult_0_l.
        apply Rplus_le_compat_r, sum_le. intros c Hc.
        assert (⟨c, c⟩ <= 0)
          by (rewrite <- Q; apply (term_le_sum _ (fun c => ⟨c, c⟩)); auto using inner_nonneg).
        rewrite !(inner_zero c) by easy. lra.
  Qed.
End Leader.

Lemma leader_proof : leader_statement.
Proof.
  intros n k B. exists (fun cs => proj1_sig (leader_for n k B cs)). intros cs.
  exact (proj2_sig (leader_for n k B cs)).
Qed.
