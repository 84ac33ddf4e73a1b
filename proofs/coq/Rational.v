(** The clip rule, the loss, the cap, the learner's strategy and the sampler in rational numbers,
    where they can be run. Each is proved equal to its definition in Statements.v. *)

From Coq Require Import QArith Qreals.
From KSubmod Require Import Sums.

Module Exact.
  Local Open Scope Q_scope.
  Definition max a b := if Qle_bool a b then b else a.
  Definition min a b := if Qle_bool a b then a else b.
  Definition sum {A} (l : list A) (g : A -> Q) := fold_right (fun a s => Qred (g a + s)) 0 l.
  Definition maximum (l : list nat) (g : nat -> Q) :=
    match l with [] => 0 | a :: rest => fold_right (fun a m => max (g a) m) (g a) rest end.
  Definition least k (b : nat -> Q) m := - maximum (without m (labels k)) (fun l => - b l).

  Definition gain (f : assignment -> Q) x j i := f (set x j i) - f x.
  Fixpoint path_cap (mono : bool) k f x (path : list (nat * nat)) (j i : nat) :=
    match path with
    | [] => gain f x j i
    | (e, l) :: rest =>
        if j =? e then
          if i =? l then 0 else gain f x j i + (if mono then 0 else least k (gain f x j) l)
        else path_cap mono k f (set x e l) rest j i
    end.

  Definition excess k p b i :=
    if Qle_bool 0 (b i) then
      maximum (filter (fun m => Qle_bool 0 (least k b m)) (without i (labels k))) (fun m =>
        max ((2 * p m + p i - 1) * least k b m) ((2 * p m + p i - 1) * max 0 (- b m)))
    else (1 - p i) * b i.
  Definition worst_loss (mono : bool) k α p b :=
    let mean := sum (labels k) (fun i => p i * b i) in
    fun i => (1 - p i) * b i + (if mono then 0 else excess k p b i) - α * mean.

  Definition clip (L U : nat -> Q) c i := min (max c (L i)) (U i).
  Definition level k L U :=
    let kept c := if Qle_bool (sum (labels k) (clip L U c)) 1 then c else 0 in
    let corner := maximum (labels k) (fun i => max (kept (L i)) (kept (U i))) in
    let slope := sum (labels k) (fun i =>
      if Qle_bool (L i) corner && negb (Qle_bool (U i) corner) then 1 else 0) in
    corner + (1 - sum (labels k) (clip L U corner)) / max slope 1.

  (** The same vector, with its first entries worked out once. *)
  Definition stored k (v : nat -> Q) :=
    let entries := map (fun i => Qred (v i)) (seq 0 (S k)) in
    fun i => match nth_error entries i with Some q => q | None => v i end.
  Definition normalised k θ :=
    let total := sum (labels k) θ in
    fun i => if Qle_bool total 0 then 1 / inject_Z (Z.of_nat k) else θ i / total.
  Definition clip_rule (mono : bool) k α θ :=
    let w := stored k (normalised k θ) in
    let L := stored k (fun i => w i / (α + w i)) in
    let U := stored k (fun i => if mono then 1 else (α + 2 * w i) / (2 + 2 * α)) in
    stored k (clip L U (level k L U)).

  Fixpoint total_loss mono k α (adv : history -> assignment -> Q) h j : nat -> Q :=
    match h with
    | [] => fun _ => 0
    | x :: past =>
        let R := total_loss mono k α adv past j in
        let p := clip_rule mono k α (fun i => max (R i) 0) in
        stored k (fun i => worst_loss mono k α p (gain (adv past) (before j x) j) i + R i)
    end.
  Definition strategy mono k α adv h j :=
    let R := total_loss mono k α adv h j in clip_rule mono k α (fun i => max (R i) 0).

  Definition toss c heads tails := Qred (c * heads + (1 - c) * tails).
  Definition pick k θ j x g := sum (labels k) (fun i => normalised k (θ j) i * g (set x j i)).
  Fixpoint meetings n k θ (g : assignment -> nat -> Q -> Q) :=
    match n with
    | O => g empty O 0
    | S j => meetings j k θ (fun x h r =>
        let q := sum (labels k) (θ j) in
        if Qle_bool 1 (r + q)
        then toss ((1 - q) / (2 - (r + q))) (pick k θ h x (fun y => g y j (r + q - 1)))
                                            (pick k θ j x (fun y => g y h (r + q - 1)))
        else toss (q / (r + q)) (g x j (r + q)) (g x h (r + q)))
    end.
  Definition pivotal n k θ g := meetings n k θ (fun x h r => toss r (pick k θ h x g) (g x)).
End Exact.

Open Scope R_scope.

(** The rational q stands for the real r. Every operation keeps this relation. *)
Definition stands_for (q : Q) (r : R) := Q2R q = r.
Infix "≈" := stands_for (at level 70).

Section Operations.
  Variables (a b : Q) (r s : R).
  Hypotheses (A : a ≈ r) (B : b ≈ s).

  Lemma plus_agrees : (a + b)%Q ≈ r + s.
  Proof. rewrite <- A, <- B. apply Q2R_plus. Qed.
  Lemma minus_agrees : (a - b)%Q ≈ r - s.
  Proof. rewrite <- A, <- B. apply Q2R_minus. Qed.
  Lemma mult_agrees : (a * b)%Q ≈ r * s.
  Proof. rewrite <- A, <- B. apply Q2R_mult. Qed.
  Lemma opp_agrees : (- a)%Q ≈ - r.
  Proof. rewrite <- A. apply Q2R_opp. Qed.
  Lemma reduced_agrees : Qred a ≈ r.
  Proof. rewrite <- A. apply Qeq_eqR, Qred_correct. Qed.

  Lemma div_agrees : (a / b)%Q ≈ r / s.
  Proof.
    rewrite <- A, <- B. destruct (Qeq_dec b 0) as [E|]; [|now apply Q2R_div].
    unfold stands_for, Rdiv. rewrite (Qeq_eqR _ _ E), (Qeq_eqR (a / b) 0).
    - rewrite RMicromega.Q2R_0, Rinv_0. lra.
    - rewrite E. apply Qmult_0_r.
  Qed.

  Lemma test_agrees : Qle_bool a b = (r ≤? s).
  Proof.
    rewrite <- A, <- B. cases; [now apply Qle_bool_iff, Rle_Qle|].
    apply not_true_is_false. intros ?%Qle_bool_iff%Qle_Rle. lra.
  Qed.

  Lemma max_agrees : Exact.max a b ≈ Rmax r s.
  Proof. unfold Exact.max. rewrite test_agrees. unfold at_most, Rmax. now destruct Rle_dec. Qed.
  Lemma min_agrees : Exact.min a b ≈ Rmin r s.
  Proof. unfold Exact.min. rewrite test_agrees. unfold at_most, Rmin. now destruct Rle_dec. Qed.
  Lemma if_agrees (c c' : bool) : c = c' -> (if c then a else b) ≈ (if c' then r else s).
  Proof. intros <-. now destruct c. Qed.
End Operations.

Lemma whole_agrees z : (z # 1)%Q ≈ IZR z.
Proof. unfold stands_for, Q2R. simpl. lra. Qed.

Lemma sum_agrees (l : list nat) g g' : (forall i, g i ≈ g' i) -> Exact.sum l g ≈ sum l g'.
Proof. intros. induction l; [apply whole_agrees | now apply reduced_agrees, plus_agrees]. Qed.

Lemma maximum_agrees l l' g g' :
  l = l' -> (forall i, g i ≈ g' i) -> Exact.maximum l g ≈ maximum l' g'.
Proof.
  intros <- ?. destruct l as [|a l]; [apply whole_agrees|]. simpl.
  induction l; simpl; auto using max_agrees.
Qed.

Lemma stored_agrees k v i r : v i ≈ r -> Exact.stored k v i ≈ r.
Proof.
  intros. unfold Exact.stored. rewrite nth_error_map.
  destruct (nth_error (seq 0 (S k)) i) as [l|] eqn:E; [|easy].
  assert (i < length (seq 0 (S k)))%nat as small by (apply nth_error_Some; congruence).
  rewrite seq_length in small. apply nth_error_nth with (d := 0%nat) in E.
  rewrite seq_nth in E by easy. subst l. now apply reduced_agrees.
Qed.

(** Follows the shape of the rational side. *)
Ltac agree :=
  intros; cbv beta;
  lazymatch goal with
  | |- (_ + _)%Q ≈ _ => apply plus_agrees; agree
  | |- (_ - _)%Q ≈ _ => apply minus_agrees; agree
  | |- (_ * _)%Q ≈ _ => apply mult_agrees; agree
  | |- (_ / _)%Q ≈ _ => apply div_agrees; agree
  | |- (- _)%Q ≈ _ => apply opp_agrees; agree
  | |- (_ # 1)%Q ≈ _ => apply whole_agrees
  | |- inject_Z _ ≈ _ => rewrite INR_IZR_INZ; apply whole_agrees
  | |- (if _ then _ else _) ≈ _ => apply if_agrees; agree
  | |- Qred _ ≈ _ => apply reduced_agrees; agree
  | |- Exact.max _ _ ≈ _ => apply max_agrees; agree
  | |- Exact.min _ _ ≈ _ => apply min_agrees; agree
  | |- Exact.sum _ _ ≈ _ => apply sum_agrees; agree
  | |- Exact.maximum _ _ ≈ _ => apply maximum_agrees; agree
  | |- Exact.stored _ _ _ ≈ _ => apply stored_agrees; agree
  | |- Qle_bool _ _ = _ => apply test_agrees; agree
  | |- filter _ _ = _ => apply filter_ext; agree
  | |- _ && _ = _ => apply f_equal2; agree
  | |- negb _ = _ => apply f_equal; agree
  | |- _ => auto
  end.

Theorem path_cap_agrees mono k f f' x path j i : (forall x, f x ≈ f' x) ->
  Exact.path_cap mono k f x path j i ≈ path_cap mono k f' x path j i.
Proof.
  intros. revert x. induction path as [|[e l] rest]; simpl; unfold Exact.least, Exact.gain; agree.
Qed.

Theorem worst_loss_agrees mono k α α' p p' b b' i :
  α ≈ α' -> (forall i, p i ≈ p' i) -> (forall i, b i ≈ b' i) ->
  Exact.worst_loss mono k α p b i ≈ worst_loss mono k α' p' b' i.
Proof. unfold Exact.worst_loss, Exact.excess, Exact.least. agree. Qed.

Lemma clipped_agrees k L L' U U' i : (forall i, L i ≈ L' i) -> (forall i, U i ≈ U' i) ->
  Exact.clip L U (Exact.level k L U) i ≈ clip L' U' (level k L' U') i.
Proof. unfold Exact.level, Exact.clip. agree. Qed.

Theorem clip_rule_agrees mono k α α' θ θ' i : α ≈ α' -> (forall i, θ i ≈ θ' i) ->
  Exact.clip_rule mono k α θ i ≈ clip_rule mono k α' θ' i.
Proof. intros. apply stored_agrees, clipped_agrees; unfold Exact.normalised; agree. Qed.

Theorem strategy_agrees mono k α α' adv adv' h j i : α ≈ α' -> (forall h x, adv h x ≈ adv' h x) ->
  Exact.strategy mono k α adv h j i ≈ strategy mono k α' adv' h j i.
Proof.
  intros. apply clip_rule_agrees; [easy|]. clear i. intros i. apply max_agrees; [|agree]. revert i.
  induction h as [|x h IH]; intros; [apply whole_agrees|].
  apply stored_agrees, plus_agrees; [|apply IH].
  apply worst_loss_agrees; [easy | | unfold Exact.gain; simpl; agree].
  intros. apply clip_rule_agrees; agree.
Qed.

Theorem pivotal_agrees n k θ θ' g g' : (forall j i, θ j i ≈ θ' j i) -> (forall x, g x ≈ g' x) ->
  Exact.pivotal n k θ g ≈ pivotal n k θ' g'.
Proof.
  intros. enough (all : forall G G', (forall x h r r', r ≈ r' -> G x h r ≈ G' (x, h, r')) ->
    Exact.meetings n k θ G ≈ meetings n k θ' G').
  - apply all. unfold Exact.toss, Exact.pick, Exact.normalised. agree.
  - induction n as [|n IH]; intros G G' same; [apply same; agree | apply IH].
    unfold Exact.toss, Exact.pick, Exact.normalised. agree; apply same; agree.
Qed.
