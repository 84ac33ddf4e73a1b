(** Clipping between limits L ≤ U: the level gives mass 1, and any such level gives the same p. *)

From KSubmod Require Export Sums.

Lemma clip_unique k L U c c' i :
  mass k L U c = mass k L U c' -> i ∈ labels k -> clip L U c i = clip L U c' i.
Proof.
  assert (ordered : forall c c', c <= c' -> mass k L U c = mass k L U c' -> i ∈ labels k ->
    clip L U c i = clip L U c' i).
  { clear. intros c c' ? E Hi.
    assert (rises : forall i, i ∈ labels k -> 0 <= clip L U c' i - clip L U c i)
      by (intros; unfold clip; cases; lra).
    generalize (term_le_sum _ _ i rises Hi) (rises i Hi). linearity. unfold mass in E. lra. }
  intros. destruct (Rle_dec c c'); [|symmetry]; apply ordered; easy || lra.
Qed.

Section Level.
  Variables (k : nat) (L U : vector).
  Hypothesis limits : forall i, i ∈ labels k -> 0 <= L i <= U i.
  Hypothesis room : sum (labels k) L <= 1 <= sum (labels k) U.

  Let kept c := if mass k L U c ≤? 1 then c else 0.
  Let corner := Max i ∈ labels k, Rmax (kept (L i)) (kept (U i)).
  Let slope := ∑ i ∈ labels k, (if (L i ≤? corner) && negb (U i ≤? corner) then 1 else 0).
  Let corners := map L (labels k) ++ map U (labels k).

  Lemma corner_fits : mass k L U corner <= 1.
  Proof.
    assert (mass k L U 0 <= 1).
    { termwise L; [|apply room]. intros i ?%limits. unfold clip. cases; lra. }
    assert (first : 1%nat ∈ labels k) by (destruct k; [simpl in room; lra | auto]).
    unfold corner. edestruct @maximum_attained as (i & _ & ->); [exact first|].
    apply Rmax_case; unfold kept; now cases.
  Qed.

  Lemma corner_last c : c ∈ corners -> corner < c -> 1 < mass k L U c.
  Proof.
    intros H.
    enough (kept c <= corner /\ 0 <= corner) as [B ?] by (revert B; unfold kept; cases; lra).
    apply in_app_or in H as [H|H]; apply in_map_iff in H as (i & <- & Hi);
      generalize (limits i Hi) (le_maximum _ (fun i => Rmax (kept (L i)) (kept (U i))) i Hi);
      fold corner; unfold kept; cases; lra.
  Qed.

  (** The mass is linear up to the next corner. *)
  Lemma mass_linear d : corner <= d -> (forall c, c ∈ corners -> corner < c -> d <= c) ->
    mass k L U d = mass k L U corner + slope * (d - corner).
  Proof.
    intros ? next. unfold mass, slope.
    rewrite <- sum_scale_r, <- sum_plus. apply sum_eq. intros i Hi.
    assert (corner < L i -> d <= L i) by (apply next, in_or_app; auto using in_map).
    assert (corner < U i -> d <= U i) by (apply next, in_or_app; auto using in_map).
    specialize (limits i Hi). unfold clip. cases; lra.
  Qed.

  Lemma slope_whole : slope = 0 \/ 1 <= slope.
  Proof. unfold slope. generalize (labels k) as l. induction l; simpl; cases; lra. Qed.

  Lemma level_mass : mass k L U (level k L U) = 1.
  Proof.
    change (level k L U) with (corner + (1 - mass k L U corner) / Rmax slope 1).
    assert (fit := corner_fits). pose (later := filter (fun c => negb (c ≤? corner)) corners).
    assert (in_later : forall c, c ∈ later <-> c ∈ corners /\ corner < c).
    { intros. unfold later. rewrite filter_In. cases; intuition (easy || lra). }
    clearbody later. destruct later as [|first later].
    - (* With no later corner, every entry is at U. *)
      assert (1 <= mass k L U corner).
      { eapply Rle_trans; [apply room | apply sum_le]. intros i ?.
        assert (~ corner < U i).
        { intro. apply (in_later (U i)). split; [apply in_or_app; auto using in_map | easy]. }
        unfold clip. cases; lra. }
      replace (1 - mass k L U corner) with 0 by lra. unfold Rdiv. rewrite Rmult_0_l, Rplus_0_r. lra.
    - (* The next corner has a mass above 1, so the level lies before it. *)
      destruct (argmin (first :: later) (fun c => c) first) as (next & [Hn ?]%in_later & least);
        [now left|].
      assert (nearest : forall c, c ∈ corners -> corner < c -> next <= c)
        by (intros; now apply least, in_later).
      assert (over := corner_last next Hn H). rewrite mass_linear in over by (easy || lra).
      assert (1 <= slope) by (destruct slope_whole; nra). rewrite Rmax_left by easy.
      assert (0 <= (1 - mass k L U corner) / slope <= next - corner)
        by (split; [apply le_div | apply div_le]; lra).
      rewrite mass_linear; [field; lra | lra|]. intros c ? ?. assert (next <= c) by auto. lra.
  Qed.
End Level.
