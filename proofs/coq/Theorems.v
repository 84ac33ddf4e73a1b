(** Each statement of Statements.v, with its proof; and all that they assume. *)

From KSubmod Require Import Prices Embedding Counterexample Budget.

Theorem local_conditions : local_conditions_statement.
Proof. exact local_conditions_proof. Qed.
Theorem path_cap : path_cap_statement.
Proof. exact path_cap_proof. Qed.
Theorem cap_sum : cap_sum_statement.
Proof. exact cap_sum_proof. Qed.
Theorem priced_bound : priced_bound_statement.
Proof. exact priced_bound_proof. Qed.
Theorem infeasibility : infeasibility_statement.
Proof. exact infeasibility_proof. Qed.
Theorem tree_bound : tree_bound_statement.
Proof. exact tree_bound_proof. Qed.
Theorem worst_loss : worst_loss_statement.
Proof. exact worst_loss_proof. Qed.
Theorem clip_rule : clip_rule_statement.
Proof. exact clip_rule_proof. Qed.
Theorem distance : distance_statement.
Proof. exact distance_proof. Qed.
Theorem regret : regret_statement.
Proof. exact regret_proof. Qed.
Theorem theorem_3_6 : theorem_3_6_statement.
Proof. exact theorem_3_6_proof. Qed.
Theorem ratios : ratios_statement.
Proof. exact ratios_proof. Qed.
Theorem theorem_4_2 : theorem_4_2_statement.
Proof. exact theorem_4_2_proof. Qed.
Theorem one_label : one_label_statement.
Proof. exact one_label_proof. Qed.
Theorem embedding : embedding_statement.
Proof. exact embedding_proof. Qed.
Theorem counterexample : counterexample_statement.
Proof. exact counterexample_proof. Qed.
Theorem leader : leader_statement.
Proof. exact leader_proof. Qed.
Theorem budget : budget_statement.
Proof. exact budget_proof. Qed.

Definition all_theorems :=
  (local_conditions, path_cap, cap_sum, priced_bound, infeasibility, tree_bound, worst_loss,
   clip_rule, distance, regret, theorem_3_6, ratios, theorem_4_2, one_label, embedding,
   counterexample, leader, budget).
Print Assumptions all_theorems.
