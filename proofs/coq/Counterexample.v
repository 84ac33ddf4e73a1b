(** One round that breaks Lemma 3.4 as printed. *)

From KSubmod Require Export Loss.

Definition triple (u v w : R) : vector :=
  fun i => match i with 1%nat => u | 2%nat => v | _ => w end.

(** Goes through the three labels. *)
Ltac each_label :=
  repeat intro; repeat match goal with H : _ ∈ labels 3 |- _ => destruct H as [<-|[<-|[<-|[]]]] end;
  simpl; easy || lra.

Lemma counterexample_proof : counterexample_statement.
Proof.
  pose (p := triple (1 / 6) (5 / 12) (5 / 12)). pose (b := triple 1 0 0).
  exists (fun _ => 1 / 3), p, b, b. split; [|split; [split|split; [|split]]].
  - split; [each_label | unfold dot; simpl; lra].
  - split; [each_label | simpl; lra].
  - (* p holds θ·ℓ to 0, which a = b = 0 forces on every q. *)
    intros q a b' _ ([La under] & _). exists (fun _ => 0), (fun _ => 0).
    split; [repeat split; each_label|].
    assert (a 1%nat <= b' 1%nat /\ a 2%nat <= b' 2%nat /\ a 3%nat <= b' 3%nat) by auto 6.
    assert (0 <= a 2%nat + a 3%nat) by auto.
    unfold loss, dot. simpl. lra.
  - repeat split; each_label.
  - unfold loss, dot. simpl. cases; lra.
  - intros θ [N unit]. assert (0 <= θ 2%nat /\ 0 <= θ 3%nat) by auto.
    assert (θ 1%nat <= 1) by (unfold dot in unit; simpl in unit; nra).
    assert (E : forall i, i ∈ labels 3 -> excess 3 p b i = 0).
    { intros i Hi. assert (L : legal false 3 b) by each_label.
      destruct (excess_cases 3 p b i ltac:(lia) L Hi)
        as [[neg _]|(_ & m & s & (_ & ? & _ & held) & ->)].
      - destruct Hi as [<-|[<-|[<-|[]]]]; simpl in neg; lra.
      - assert (s <= 0)
          by (destruct (Nat.eq_dec m 2); [apply (held 3%nat) | apply (held 2%nat)]; auto).
        replace s with 0; lra. }
    unfold worst_loss, dot. simpl. rewrite !E by auto. lra.
Qed.
