(** Every definition and every statement. Theorems.v ties each statement to its proof.
    "The paper" is the preprint of Soma, No-regret algorithms for online k-submodular
    maximization. *)

From Coq Require Import Reals List Bool.
Import ListNotations.
Open Scope R_scope.

(** * Notation *)

(** Sums and maxima over lists. An empty list has the maximum 0, and r / 0 is 0. *)
Definition sum {A} (l : list A) (g : A -> R) : R := fold_right (fun a s => g a + s) 0 l.
Definition maximum {A} (l : list A) (g : A -> R) : R :=
  match l with [] => 0 | a :: rest => fold_right (fun a m => Rmax (g a) m) (g a) rest end.
Definition at_most (r s : R) : bool := if Rle_dec r s then true else false.

(** These three bind more loosely than a product, and more tightly than + and -. *)
Notation "∑ a ∈ l , e" := (sum l (fun a => e))
  (at level 45, a name, l at level 60, e at level 45).
Notation "'Max' a ∈ l , e" := (maximum l (fun a => e))
  (at level 45, a name, l at level 60, e at level 45).
Notation "'Min' a ∈ l , e" := (- maximum l (fun a => - e))
  (at level 45, a name, l at level 60, e at level 45).
Notation "a ∈ l" := (In a l) (at level 70).
Notation "r ≤? s" := (at_most r s) (at level 70).

Definition elements (n : nat) := seq 0 n.  (* 0 … n-1 *)
Definition labels (k : nat) := seq 1 k.    (* 1 … k *)
Definition without (i : nat) (l : list nat) := filter (fun m => negb (m =? i)) l.

(** * k-submodular functions *)

(** An assignment gives each element a label, or 0 for none. It is 0 past the last element. *)
Definition assignment := nat -> nat.
Definition valid (n k : nat) (x : assignment) := forall j, (x j <= k /\ (n <= j -> x j = 0))%nat.
Definition empty : assignment := fun _ => 0%nat.
Definition set (x : assignment) (j i : nat) : assignment := fun e => if e =? j then i else x e.

Definition join (x y : assignment) : assignment := fun j =>
  if x j =? 0 then y j else if (y j =? 0) || (x j =? y j) then x j else 0%nat.
Definition meet (x y : assignment) : assignment := fun j => if x j =? y j then x j else 0%nat.
Definition below (x y : assignment) := forall j, x j = 0%nat \/ x j = y j.
Infix "⊔" := join (at level 40).
Infix "⊓" := meet (at level 40).
Infix "≼" := below (at level 70).

Definition objective := assignment -> R.
Definition k_submodular n k (f : objective) :=
  forall x y, valid n k x -> valid n k y -> f (x ⊔ y) + f (x ⊓ y) <= f x + f y.
Definition monotone n k (f : objective) :=
  forall x y, valid n k x -> valid n k y -> x ≼ y -> f x <= f y.

(** Throughout, the flag [mono] says whether the functions are also known to be monotone. *)
Definition in_class (mono : bool) n k f := k_submodular n k f /\ (mono = true -> monotone n k f).

(** The paper's Δ_{j,i} f(x), where j is free in x. *)
Definition gain (f : objective) (x : assignment) (j i : nat) := f (set x j i) - f x.
Definition free n k (x : assignment) j := valid n k x /\ (j < n)%nat /\ x j = 0%nat.

(** * 1. The local conditions *)

Definition pairwise_monotone n k f := forall x j i i',
  free n k x j -> i ∈ labels k -> i' ∈ labels k -> i <> i' -> 0 <= gain f x j i + gain f x j i'.
Definition orthant_submodular n k f := forall x y j i,
  valid n k x -> x ≼ y -> free n k y j -> i ∈ labels k -> gain f y j i <= gain f x j i.
(** The form that `check` tests: y has just one label more than x. *)
Definition locally_submodular n k f := forall x j j' i i',
  free n k x j -> free n k x j' -> j <> j' -> i ∈ labels k -> i' ∈ labels k ->
  gain f (set x j' i') j i <= gain f x j i.
Definition locally_monotone n k f := forall x j i,
  free n k x j -> i ∈ labels k -> 0 <= gain f x j i.

(** Ward and Živný's theorem, in both forms; and the test for monotonicity. *)
Definition local_conditions_statement : Prop := forall n k f,
  (k_submodular n k f <-> pairwise_monotone n k f /\ orthant_submodular n k f) /\
  (k_submodular n k f <-> pairwise_monotone n k f /\ locally_submodular n k f) /\
  (monotone n k f <-> locally_monotone n k f).

(** * 2. Caps, prices and trees *)

(** A mask says which of 0 … k each element may have. *)
Definition mask := nat -> nat -> bool.
Definition fits n k (m : mask) o := valid n k o /\ forall j, j ∈ elements n -> m j (o j) = true.

(** (v, c) is a cap on f, for the assignments that fit a mask. *)
Definition table := nat -> nat -> R.
Definition is_cap n k m (f : objective) (v : R) (c : table) :=
  forall o, fits n k m o -> f o <= v + ∑ j ∈ elements n, c j (o j).

(** A path is a list of picks (element, label), with no element twice. *)
Definition is_path n k (path : list (nat * nat)) :=
  NoDup (map fst path) /\ forall j l, (j, l) ∈ path -> j ∈ elements n /\ l ∈ labels k.
Fixpoint path_end (x : assignment) (path : list (nat * nat)) :=
  match path with [] => x | (j, l) :: rest => path_end (set x j l) rest end.

(** Row j holds j's gains as it is picked, or at the end if it never is. (Label 0 gains 0.)
    Changing a pick l also costs [undo], the most that removing l can add. *)
Definition undo (mono : bool) k (b : nat -> R) l :=
  if mono then 0 else Min i ∈ without l (labels k), b i.
Fixpoint path_cap mono k f x (path : list (nat * nat)) (j i : nat) : R :=
  match path with
  | [] => gain f x j i
  | (e, l) :: rest =>
      if j =? e then (if i =? l then 0 else gain f x j i + undo mono k (gain f x j) l)
      else path_cap mono k f (set x e l) rest j i
  end.

(** The gains along a path, in any order, give a cap under every mask. One label without
    monotonicity allows only the empty path, and otherwise goes by the embedding in part 4. *)
Definition path_cap_statement : Prop := forall mono n k m f path,
  in_class mono n k f -> is_path n k path -> mono = true \/ (2 <= k)%nat \/ path = [] ->
  is_cap n k m f (f (path_end empty path)) (path_cap mono k f empty path).

(** Caps add up with nonnegative weights: over rounds, over terms, or as an average. *)
Definition cap_sum_statement : Prop := forall n k m (l : list nat) w f v c,
  (forall t, t ∈ l -> 0 <= w t /\ is_cap n k m (f t) (v t) (c t)) ->
  is_cap n k m (fun o => ∑ t ∈ l, w t * f t o)
    (∑ t ∈ l, w t * v t) (fun j i => ∑ t ∈ l, w t * c t j i).

(** A row ⟨A, x⟩ ≤ b. Its numbers are real and of either sign, so whole numbers are covered. *)
Record row := { coefficient : table; limit : R }.
Definition allowed n k m (rows : list row) o :=
  fits n k m o /\ forall r, r ∈ rows -> ∑ j ∈ elements n, coefficient r j (o j) <= limit r.

(** v + Σ μ·b + Σⱼ max over the allowed i of (c[j, i] − Σ μ·A[j, i]), with one price a row.
    A row past the end of μ has no price. *)
Definition are_prices (μ : list R) := forall price, price ∈ μ -> 0 <= price.
Definition priced n k (m : mask) (rows : list row) (μ : list R) (v : R) (c : table) :=
  v + (∑ r ∈ combine μ rows, fst r * limit (snd r)) +
  ∑ j ∈ elements n, Max i ∈ filter (m j) (0%nat :: labels k),
    (c j i - ∑ r ∈ combine μ rows, fst r * coefficient (snd r) j i).

(** Any cap and any prices bound every allowed assignment. *)
Definition priced_bound_statement : Prop := forall n k m rows μ f v c o,
  is_cap n k m f v c -> are_prices μ -> allowed n k m rows o -> f o <= priced n k m rows μ v c.

(** If the same sum with no cap is negative, nothing is allowed. *)
Definition infeasibility_statement : Prop := forall n k m rows μ o,
  are_prices μ -> priced n k m rows μ 0 (fun _ _ => 0) < 0 -> ~ allowed n k m rows o.

(** A split sends the labels in [side] of element j to the left, and the others to the right. *)
Inductive tree :=
| PathLeaf (path : list (nat * nat)) (μ : list R)
| CapLeaf (v : R) (c : table) (μ : list R)  (* a cap from elsewhere, such as a family's own *)
| InfeasibleLeaf (μ : list R)
| NoLabelLeaf (j : nat)
| Split (j : nat) (side : nat -> bool) (left right : tree).

Definition narrow (m : mask) j (side : nat -> bool) : mask :=
  fun e i => m e i && (negb (e =? j) || side i).

(** No leaf's bound is above B, under the mask that the splits above that leaf give it. *)
Fixpoint certifies mono n k f rows (B : R) (m : mask) (t : tree) : Prop :=
  match t with
  | PathLeaf path μ =>
      in_class mono n k f /\ is_path n k path /\ (mono = true \/ (2 <= k)%nat \/ path = []) /\
      are_prices μ /\
      priced n k m rows μ (f (path_end empty path)) (path_cap mono k f empty path) <= B
  | CapLeaf v c μ => is_cap n k m f v c /\ are_prices μ /\ priced n k m rows μ v c <= B
  | InfeasibleLeaf μ => are_prices μ /\ priced n k m rows μ 0 (fun _ _ => 0) < 0
  | NoLabelLeaf j => j ∈ elements n /\ filter (m j) (0%nat :: labels k) = []
  | Split j side l r =>
      certifies mono n k f rows B (narrow m j side) l /\
      certifies mono n k f rows B (narrow m j (fun i => negb (side i))) r
  end.

(** So the largest bound at a leaf bounds every allowed assignment. *)
Definition tree_bound_statement : Prop := forall mono n k f rows B m t o,
  certifies mono n k f rows B m t -> allowed n k m rows o -> f o <= B.

(** * 3. The selection game and the clip rule *)

(** Only the entries 1 … k of a vector matter. *)
Definition vector := nat -> R.
Definition dot k (u v : vector) := ∑ i ∈ labels k, u i * v i.
Definition nonnegative k (v : vector) := forall i, i ∈ labels k -> 0 <= v i.
Definition within k (M : R) (v : vector) := forall i, i ∈ labels k -> - M <= v i <= M.
Definition distribution k (p : vector) := nonnegative k p /\ sum (labels k) p = 1.

(** The gains b that an element may see, and the hidden gains a that may go with them. *)
Definition legal (mono : bool) k (b : vector) :=
  if mono then nonnegative k b
  else forall i i', i ∈ labels k -> i' ∈ labels k -> i <> i' -> 0 <= b i + b i'.
Definition hidden mono k (a b : vector) := legal mono k a /\ forall i, i ∈ labels k -> a i <= b i.

(** The paper's ℓ. *)
Definition loss k α (p a b : vector) : vector := fun i => a i - dot k p a - α * dot k p b.

(** The paper's ℓ̂, in the closed form of game/loss.py. *)
Definition excess k (p b : vector) i :=
  let least m := Min l ∈ without m (labels k), b l in
  if 0 ≤? b i then
    Max m ∈ filter (fun m => 0 ≤? least m) (without i (labels k)),
      Rmax ((2 * p m + p i - 1) * least m) ((2 * p m + p i - 1) * Rmax 0 (- b m))
  else (1 - p i) * b i.
Definition worst_loss (mono : bool) k α (p b : vector) : vector := fun i =>
  (1 - p i) * b i + (if mono then 0 else excess k p b i) - α * dot k p b.

(** The general game needs two labels. For one label, see the embedding in part 4. *)
Definition playable (mono : bool) k := ((if mono then 1 else 2) <= k)%nat.

(** That closed form is the largest ℓ over the hidden gains. It is attained within any box that
    holds b, so the paper's limit of [-1, 1] changes nothing. *)
Definition worst_loss_statement : Prop := forall mono k α p b i,
  playable mono k -> distribution k p -> legal mono k b -> i ∈ labels k ->
  (forall a, hidden mono k a b -> loss k α p a b i <= worst_loss mono k α p b i) /\
  (exists a, hidden mono k a b /\ loss k α p a b i = worst_loss mono k α p b i /\
             forall M, within k M b -> within k M a).

(** The clip rule of game/clip_rule.py. The level steps on from the last corner at which the
    mass is at most 1. The monotone game has no upper limit, which is to say 1. *)
Definition clip (L U : vector) (c : R) : vector := fun i => Rmin (Rmax c (L i)) (U i).
Definition mass k L U c := sum (labels k) (clip L U c).
Definition level k (L U : vector) :=
  let kept c := if mass k L U c ≤? 1 then c else 0 in
  let corner := Max i ∈ labels k, Rmax (kept (L i)) (kept (U i)) in
  let slope := ∑ i ∈ labels k, (if (L i ≤? corner) && negb (U i ≤? corner) then 1 else 0) in
  corner + (1 - mass k L U corner) / Rmax slope 1.
Definition normalised k (θ : vector) : vector :=
  let total := sum (labels k) θ in fun i => if total ≤? 0 then 1 / INR k else θ i / total.
Definition lower α (w : vector) : vector := fun i => w i / (α + w i).
Definition upper (mono : bool) α (w : vector) : vector := fun i =>
  if mono then 1 else (α + 2 * w i) / (2 + 2 * α).
Definition clip_rule mono k α (θ : vector) : vector :=
  let L := lower α (normalised k θ) in let U := upper mono α (normalised k θ) in
  clip L U (level k L U).

(** The α of trusted/theorems.py, without constraints. Any α from there to 1 will do. *)
Definition least_alpha (mono : bool) k :=
  if mono then 1 - 1 / INR k else if k <=? 2 then 1 else Rmax (25 / 32) (1 - 1 / INR k).
Definition proved_alpha mono k α := playable mono k /\ least_alpha mono k <= α <= 1.

(** The clip rule is a valid halfspace oracle. And every level with mass 1 gives the same p, so
    it does not matter how the level is found. *)
Definition clip_rule_statement : Prop := forall mono k α θ,
  proved_alpha mono k α -> nonnegative k θ ->
  let p := clip_rule mono k α θ in
  let L := lower α (normalised k θ) in let U := upper mono α (normalised k θ) in
  distribution k p /\
  (forall b, legal mono k b -> dot k θ (worst_loss mono k α p b) <= 0) /\
  (forall c i, mass k L U c = 1 -> i ∈ labels k -> clip L U c i = p i).

(** * 4. The learner and its regret *)

(** Regret matching, at one element: θ = R⁺, where R is the sum of the ℓ̂ so far.
    Every list of rounds has the latest first. *)
Definition positive_total (ls : list vector) : vector := fun i => Rmax (∑ l ∈ ls, l i) 0.
Fixpoint losses mono k α (bs : list vector) : list vector :=
  match bs with
  | [] => []
  | b :: past => let ls := losses mono k α past in
                 worst_loss mono k α (clip_rule mono k α (positive_total ls)) b :: ls
  end.

(** The paper's g(k, T). *)
Definition rate (mono : bool) k T := (if mono then 2 else 3) * sqrt (INR k * INR T).

(** On any sequence of gains, ‖R⁺‖ ≤ √(Σ‖ℓ̂‖²) ≤ g(k, T)·max|b|. *)
Definition distance_statement : Prop := forall mono k α M bs,
  proved_alpha mono k α -> 0 <= M -> (forall b, b ∈ bs -> legal mono k b /\ within k M b) ->
  let ls := losses mono k α bs in
  sqrt (dot k (positive_total ls) (positive_total ls)) <= sqrt (∑ l ∈ ls, dot k l l) /\
  sqrt (∑ l ∈ ls, dot k l l) <= M * rate mono k (length bs).

(** An adversary picks each round's function from the plays before that round. *)
Definition history := list assignment.
Definition adversary := history -> objective.
Definition oblivious (adv : adversary) := forall h h', length h = length h' -> adv h = adv h'.
Fixpoint rounds (adv : adversary) (h : history) : list (objective * assignment) :=
  match h with [] => [] | x :: past => (adv past, x) :: rounds adv past end.

(** Algorithm 3, as in online/unconstrained.py. Element j is told its gains at the labels drawn
    before it, and draws its next label from [strategy … h j]. *)
Definition before (j : nat) (x : assignment) : assignment := fun e => if e <? j then x e else 0%nat.
Definition feedback adv h j := map (fun r => gain (fst r) (before j (snd r)) j) (rounds adv h).
Definition strategy mono k α adv h j : vector :=
  clip_rule mono k α (positive_total (losses mono k α (feedback adv h j))).

(** A random choice is given by the mean that it gives to each g. In [draw], each element j < n
    draws its label from p j, independently. [repeated] makes T plays, each given the past. *)
Fixpoint draw n k (p : nat -> vector) (g : assignment -> R) : R :=
  match n with
  | O => g empty
  | S j => draw j k p (fun x => ∑ i ∈ labels k, p j i * g (set x j i))
  end.
Fixpoint repeated (play : history -> (assignment -> R) -> R) (T : nat) (g : history -> R) : R :=
  match T with
  | O => g []
  | S t => repeated play t (fun h => play h (fun x => g (x :: h)))
  end.
Definition expectation mono n k α adv := repeated (fun h => draw n k (strategy mono k α adv h)).

(** What the learner earned; what a fixed o would have; and the best o, in hindsight. *)
Fixpoint assignments n (choices : list nat) : list assignment :=
  match n with
  | O => [empty]
  | S j => flat_map (fun x => map (set x j) choices) (assignments j choices)
  end.
Definition reward adv h := ∑ r ∈ rounds adv h, fst r (snd r).
Definition total adv h (o : assignment) := ∑ r ∈ rounds adv h, fst r o.
Definition optimum n k adv h := Max o ∈ assignments n (0%nat :: labels k), total adv h o.

(** What it adds to g that, against an adaptive adversary, the best o depends on the draws. *)
Definition luck k T := sqrt (2 * INR T * ln (INR k)).

(** The regret against an adaptive adversary, for values of any sign and gains of size at most M:
    first against the best o in hindsight, then against each fixed o. If the values at [empty] add
    up to at least 0, then [covered] is at most 1 + α times the reward. *)
Definition regret_statement : Prop := forall mono n k α M adv T,
  proved_alpha mono k α -> 0 <= M -> (forall h, in_class mono n k (adv h)) ->
  (forall h x j, free n k x j -> within k M (gain (adv h) x j)) ->
  let E := expectation mono n k α adv T in
  let covered h := reward adv h + α * (reward adv h - total adv h empty) in
  E (fun h => optimum n k adv h - covered h) <= INR n * M * (rate mono k T + luck k T) /\
  forall o, valid n k o -> E (fun h => total adv h o - covered h) <= INR n * M * rate mono k T.

(** The paper's form, for values in [0, 1]: the learner with this α achieves this ratio. *)
Definition unit_valued n k (f : objective) := forall x, valid n k x -> 0 <= f x <= 1.
Definition achieves mono k α (ratio : R) := forall n adv T,
  (forall h, in_class mono n k (adv h) /\ unit_valued n k (adv h)) ->
  let regret := expectation mono n k α adv T (fun h => ratio * optimum n k adv h - reward adv h) in
  regret <= ratio * INR n * (rate mono k T + luck k T) /\
  (oblivious adv -> regret <= ratio * INR n * rate mono k T).

(** Theorem 3.6 and Remark 3.8, for this learner. *)
Definition theorem_3_6_statement : Prop := forall mono k α,
  proved_alpha mono k α -> achieves mono k α (1 / (1 + α)).

(** Without monotonicity: the paper's ratio (Corollary 3.7), and then ours. *)
Definition ratios_statement : Prop := forall k,
  ((2 <= k)%nat -> achieves false k 1 (1 / 2)) /\
  ((3 <= k <= 4)%nat -> achieves false k (25 / 32) (32 / 57)) /\
  ((5 <= k)%nat -> achieves false k (1 - 1 / INR k) (INR k / (2 * INR k - 1))).

(** Theorem 4.2. *)
Definition theorem_4_2_statement : Prop := forall k,
  (1 <= k)%nat -> achieves true k (1 - 1 / INR k) (INR k / (2 * INR k - 1)).

(** For k = 1 without monotonicity, the learner runs with two labels on (f(S) + f(V∖T))/2, and
    plays S. Here S has label 1, and T has label 2. *)
Definition members (x : assignment) : assignment := fun j => if x j =? 1 then 1%nat else 0%nat.
Definition embedded n (f : objective) : objective := fun x =>
  (f (members x) + f (fun j => if (j <? n) && negb (x j =? 2) then 1%nat else 0%nat)) / 2.

(** That has the ratio 1/2. *)
Definition one_label_statement : Prop := forall n adv T,
  (forall h, k_submodular n 1 (adv h) /\ unit_valued n 1 (adv h)) ->
  let regret := expectation false n 2 1 (fun h => embedded n (adv h)) T
    (fun h => 1 / 2 * optimum n 1 adv h - ∑ r ∈ rounds adv h, fst r (members (snd r))) in
  regret <= 1 / 2 * INR n * (rate false 2 T + luck 2 T) /\
  (oblivious adv -> regret <= 1 / 2 * INR n * rate false 2 T).

(** The embedding is 2-submodular, and a cap on it is a cap on f once label 2 is read as 0. *)
Definition embedding_statement : Prop := forall n f,
  (k_submodular n 1 f -> k_submodular n 2 (embedded n f)) /\
  forall m v c, is_cap n 2 (fun _ _ => true) (embedded n f) v c ->
                is_cap n 1 m f v (fun j i => c j (2 - i)%nat).

(** * 5. Lemma 3.4 as printed is false *)

(** The paper's sets Y and K; and p minimises the largest θ·ℓ over Y, as Algorithm 2's LP asks. *)
Definition in_Y k a b := hidden false k a b /\ legal false k b /\ within k 1 a /\ within k 1 b.
Definition in_K k θ := nonnegative k θ /\ dot k θ θ <= 1.
Definition solves_printed_lp k θ p :=
  distribution k p /\ forall q a b, distribution k q -> in_Y k a b ->
  exists a' b', in_Y k a' b' /\ dot k θ (loss k 1 p a b) <= dot k θ (loss k 1 q a' b').

(** The lemma bounds the selection regret by the regret of the optimiser, which may start
    anywhere in K. After one round with k = 3, the first is 2/3 and the second at most 5/9. *)
Definition counterexample_statement : Prop := exists θ p a b,
  in_K 3 θ /\ solves_printed_lp 3 θ p /\ in_Y 3 a b /\
  Max i ∈ labels 3, loss 3 1 p a b i = 2 / 3 /\
  forall θ', in_K 3 θ' ->
    dot 3 θ' (worst_loss false 3 1 p b) - dot 3 θ (worst_loss false 3 1 p b) <= 5 / 9.

(** * 6. The ratio 1/2 under a total budget B, for monotone functions *)

Definition picked n (x : assignment) := filter (fun j => negb (x j =? 0)) (elements n).
Definition affordable n B x := length (picked n x) <=? B.
Definition budget_optimum n k B adv h :=
  Max o ∈ filter (affordable n B) (assignments n (0%nat :: labels k)), total adv h o.

(** θ[j, i] is the chance of label i on element j. The polytope keeps the budget on average. *)
Definition chance k (θ : table) j := sum (labels k) (θ j).
Definition in_polytope n k B (θ : table) :=
  (forall j, j ∈ elements n -> nonnegative k (θ j) /\ chance k θ j <= 1) /\
  sum (elements n) (chance k θ) <= INR B.

(** Pivotal sampling, as in online/samplers.py. The state (x, h, r) has the settled picks x, and
    a holder h with the amount r. It meets each element in turn, and is last picked with chance r.
    A picked element draws its label in proportion to its row of θ. *)
Definition toss (c heads tails : R) := c * heads + (1 - c) * tails.
Definition pick k (θ : table) j x (g : assignment -> R) :=
  dot k (normalised k (θ j)) (fun i => g (set x j i)).
Definition meeting k θ j (state : assignment * nat * R) (g : assignment * nat * R -> R) :=
  let '(x, h, r) := state in let q := chance k θ j in
  if 1 ≤? r + q
  then toss ((1 - q) / (2 - (r + q))) (pick k θ h x (fun y => g (y, j, r + q - 1)))
                                      (pick k θ j x (fun y => g (y, h, r + q - 1)))
  else toss (q / (r + q)) (g (x, j, r + q)) (g (x, h, r + q)).
Fixpoint meetings n k θ g :=
  match n with
  | O => g (empty, O, 0)
  | S j => meetings j k θ (fun state => meeting k θ j state g)
  end.
Definition last_holder k θ (state : assignment * nat * R) g :=
  let '(x, h, r) := state in toss r (pick k θ h x g) (g x).
Definition pivotal n k θ g := meetings n k θ (fun state => last_holder k θ state g).

(** The optimiser of online/optimiser.py is paid each round's cap, along the play in the order of
    the elements. It follows the regularised leader. *)
Definition cap_along n k f (x : assignment) : table :=
  path_cap true k f empty (map (fun j => (j, x j)) (picked n x)).
Definition caps n k adv h := map (fun r => cap_along n k (fst r) (snd r)) (rounds adv h).
Definition inner n k (u v : table) := ∑ j ∈ elements n, dot k (u j) (v j).
Definition squares n k (cs : list table) := ∑ c ∈ cs, inner n k c c.
Definition regularised n k B (cs : list table) (θ : table) :=
  (∑ c ∈ cs, inner n k c θ) - sqrt (squares n k cs / Rmax (INR B) 1) / 2 * inner n k θ θ.
Definition is_leader n k B (lead : list table -> table) := forall cs,
  in_polytope n k B (lead cs) /\
  forall θ, in_polytope n k B θ -> regularised n k B cs θ <= regularised n k B cs (lead cs).

(** There is such an optimiser. *)
Definition leader_statement : Prop := forall n k B, exists lead, is_leader n k B lead.

(** With it, every play keeps the budget. And the ratio is 1/2 against an adaptive adversary:
    first for values of any sign and size, then for values in [0, 1]. *)
Definition budget_statement : Prop := forall n k B lead adv T,
  (1 <= k)%nat -> is_leader n k B lead -> (forall h, in_class true n k (adv h)) ->
  let E := repeated (fun h => pivotal n k (lead (caps n k adv h))) T in
  E (fun h => if forallb (affordable n B) h then 1 else 0) = 1 /\
  E (fun h => budget_optimum n k B adv h - 2 * reward adv h + total adv h empty) <=
    3 * E (fun h => sqrt (Rmax (INR B) 1 * squares n k (caps n k adv h))) /\
  ((forall h, unit_valued n k (adv h)) ->
   E (fun h => 1 / 2 * budget_optimum n k B adv h - reward adv h) <=
     3 / 2 * sqrt (Rmax (INR B) 1 * (INR n * INR k * INR T))).
