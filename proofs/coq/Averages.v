(** Finite expectations, and the mean of a maximum of subgaussian variables. *)

From KSubmod Require Export Sums.

(** E takes a mean over outcomes that all satisfy [support]. *)
Record averages {A} (support : A -> Prop) (E : (A -> R) -> R) : Prop := {
  mean_le : forall g h, (forall a, support a -> g a <= h a) -> E g <= E h;
  mean_plus : forall g h, E (fun a => g a + h a) = E g + E h;
  mean_scale : forall c g, E (fun a => c * g a) = c * E g;
  mean_const : forall c, E (fun _ => c) = c }.
Arguments mean_le {A support E}. Arguments mean_plus {A support E}.
Arguments mean_scale {A support E}. Arguments mean_const {A support E}.

Lemma mean_eq {A support E} : @averages A support E ->
  forall g h, (forall a, support a -> g a = h a) -> E g = E h.
Proof. intros avg g h H. apply Rle_antisym; apply (mean_le avg); intros a ->%H; lra. Qed.

Lemma mean_sum {A B support E} : @averages A support E ->
  forall (l : list B) g, E (fun a => ∑ b ∈ l, g b a) = ∑ b ∈ l, E (g b).
Proof.
  intros avg l g. induction l; simpl; [apply avg|]. now rewrite (mean_plus avg), IHl.
Qed.

Lemma averages_point {A} (support : A -> Prop) a : support a -> averages support (fun g => g a).
Proof. split; auto. Qed.

Lemma averages_label k p : distribution k p -> averages (fun i => i ∈ labels k) (dot k p).
Proof.
  intros [N one]. unfold dot. split; intros.
  - apply sum_le. auto using Rmult_le_compat_l.
  - rewrite <- sum_plus. apply sum_eq. intros. lra.
  - rewrite <- sum_scale. apply sum_eq. intros. lra.
  - rewrite sum_scale_r, one. lra.
Qed.

(** Draw a, then b given a, and combine them. *)
Lemma averages_then {A B C} SA SB (SC : C -> Prop) E F (next : A -> B -> C) :
  averages SA E -> (forall a, SA a -> averages SB (F a)) ->
  (forall a b, SA a -> SB b -> SC (next a b)) ->
  averages SC (fun g => E (fun a => F a (fun b => g (next a b)))).
Proof.
  intros avg inner closed. split; intros.
  - apply (mean_le avg). intros a Ha. apply (mean_le (inner a Ha)). auto.
  - rewrite <- (mean_plus avg). apply (mean_eq avg). intros a Ha. apply (inner a Ha).
  - rewrite <- (mean_scale avg). apply (mean_eq avg). intros a Ha. apply (inner a Ha).
  - rewrite <- (mean_const avg c) at 1. apply (mean_eq avg). intros a Ha. apply (inner a Ha).
Qed.

(** A side of a toss that has no chance need not be a mean. *)
Lemma averages_toss {A} (support : A -> Prop) c E F :
  0 <= c <= 1 -> (0 < c -> averages support E) -> (c < 1 -> averages support F) ->
  averages support (fun g => toss c (E g) (F g)).
Proof.
  intros [[pos| <-] [small|one]] heads tails; unfold toss; [| subst c | | lra].
  - destruct (heads pos) as [le plus scale const], (tails small) as [le' plus' scale' const'].
    split; intros; rewrite ?plus, ?scale, ?const, ?plus', ?scale', ?const'; try lra.
    apply Rplus_le_compat; apply Rmult_le_compat_l; auto; lra.
  - replace (fun g => _) with E by (extensionality g; lra). auto.
  - replace (fun g => _) with F by (extensionality g; lra). auto.
Qed.

Lemma repeated_averages support play T : (forall h, averages support (play h)) ->
  averages (fun h => length h = T /\ Forall support h) (repeated play T).
Proof.
  intros H. induction T as [|T IH]; [now apply averages_point|].
  apply (averages_then _ support _ _ play (fun h x => x :: h) IH); [easy|].
  intros h x [<- ?] ?. split; auto.
Qed.

(** * Subgaussian variables *)

Lemma exp_le r s : r <= s -> exp r <= exp s.
Proof. intros [?%exp_increasing | ->]; lra. Qed.

Lemma exp_above_tangent r s : exp r * (1 + (s - r)) <= exp s.
Proof.
  replace s with (r + (s - r)) at 2 by lra. rewrite exp_plus.
  generalize (exp_pos r) (exp_ineq1_le (s - r)). nra.
Qed.

Definition subgaussian {A} (E : (A -> R) -> R) (X : A -> R) (V : R) :=
  forall λ, 0 < λ -> E (fun a => exp (λ * X a)) <= exp (λ * λ * V / 2).

(** If X is subgaussian, and so is Y whatever came first, then so is their sum Z. *)
Lemma subgaussian_then {A B} SA SB E F (X : A -> R) (Y Z : A -> B -> R) V W :
  averages SA E -> subgaussian E X V ->
  (forall a, SA a -> averages SB (F a) /\ subgaussian (F a) (Y a) W) ->
  (forall a b, Z a b = X a + Y a b) ->
  forall λ, 0 < λ -> E (fun a => F a (fun b => exp (λ * Z a b))) <= exp (λ * λ * (V + W) / 2).
Proof.
  intros avg first inner split λ pos.
  apply Rle_trans with (E (fun a => exp (λ * λ * W / 2) * exp (λ * X a))).
  - apply (mean_le avg). intros a [avg' second]%inner.
    rewrite (mean_eq avg' _ (fun b => exp (λ * X a) * exp (λ * Y a b))), (mean_scale avg').
    + generalize (second λ pos) (exp_pos (λ * X a)). nra.
    + intros. rewrite split, <- exp_plus. f_equal. lra.
  - replace (λ * λ * (V + W) / 2) with (λ * λ * W / 2 + λ * λ * V / 2) by lra.
    rewrite (mean_scale avg), exp_plus. generalize (first λ pos) (exp_pos (λ * λ * W / 2)). nra.
Qed.

Section Maximum.
  Context {A : Type} {support : A -> Prop} {E} (avg : averages support E).

  Lemma jensen X : exp (E X) <= E (fun a => exp (X a)).
  Proof.
    eapply Rle_trans; [|apply (mean_le avg (fun a => exp (E X) * (1 - E X + X a)))].
    - rewrite (mean_scale avg), (mean_plus avg), (mean_const avg). lra.
    - intros. generalize (exp_above_tangent (E X) (X a)). lra.
  Qed.

  Lemma mean_of_maximum {B} (l : list B) X V b0 :
    b0 ∈ l -> 0 <= V -> (forall b, b ∈ l -> subgaussian E (X b) V) ->
    E (fun a => Max b ∈ l, X b a) <= sqrt (2 * V * ln (INR (length l))).
  Proof.
    intros inhabited ? sub. set (m := E _). set (L := ln _).
    assert (every : forall λ, 0 < λ -> λ * m <= L + λ * λ * V / 2).
    { intros λ pos. apply Rnot_lt_le. intros ?%exp_increasing.
      enough (exp (λ * m) <= exp (L + λ * λ * V / 2)) by lra.
      unfold m, L. rewrite exp_plus, exp_ln by (destruct l; [easy | apply lt_0_INR; simpl; lia]).
      rewrite <- (mean_scale avg), <- sum_const. eapply Rle_trans; [apply jensen|].
      apply Rle_trans with (E (fun a => ∑ b ∈ l, exp (λ * X b a))).
      - apply (mean_le avg). intros a _.
        destruct (maximum_attained l (fun b => X b a) b0 inhabited) as (b & ? & ->).
        apply (term_le_sum l (fun b => exp (λ * X b a))); [left; apply exp_pos | easy].
      - rewrite (mean_sum avg). apply sum_le. intros. now apply sub. }
    destruct (Rle_lt_dec m 0); [generalize (sqrt_pos (2 * V * L)); lra|].
    rewrite <- (sqrt_square m) by lra. apply sqrt_le_1_alt. destruct (Req_dec V 0) as [->|].
    - assert (0 < (Rabs L + 1) / m) as pos%every by (apply Rdiv_lt_0_compat; [split_Rabs|]; lra).
      replace ((Rabs L + 1) / m * m) with (Rabs L + 1) in pos by (field; lra). split_Rabs; lra.
    - assert (0 < m / V) as best%every by (apply Rdiv_lt_0_compat; lra).
      replace m with (m / V * V) in best at 2 |- * by (field; lra). nra.
  Qed.

  Lemma subgaussian_mean X V : 0 <= V -> subgaussian E X V -> E X <= 0.
  Proof.
    intros. generalize (mean_of_maximum [tt] (fun _ => X) V tt). simpl.
    rewrite ln_1, Rmult_0_r, sqrt_0. auto.
  Qed.
End Maximum.
