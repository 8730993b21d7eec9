// Who may read what in a small company. A user may read a document when MEMBER_OF and CAN_READ
// lead to it: Ann reaches the handbook, the roadmap and the runbook, but not the payroll.
// A database that already holds a node is left alone.
MATCH (existing)
WITH count(existing) AS nodes
WHERE nodes = 0
CREATE
  (ann:User {name: 'ann'}),
  (bob:User {name: 'bob'}),
  (cho:User {name: 'cho'}),

  (platform:Group {name: 'platform'}),
  (engineering:Group {name: 'engineering'}),
  (finance:Group {name: 'finance'}),
  (staff:Group {name: 'staff'}),

  (handbook:Document {name: 'handbook', title: 'Handbook'}),
  (roadmap:Document {name: 'roadmap', title: 'Roadmap'}),
  (runbook:Document {name: 'runbook', title: 'Runbook'}),
  (budget:Document {name: 'budget', title: 'Budget'}),
  (payroll:Document {name: 'payroll', title: 'Payroll'}),

  (ann)-[:MEMBER_OF]->(platform)-[:MEMBER_OF]->(engineering)-[:MEMBER_OF]->(staff),
  (bob)-[:MEMBER_OF]->(finance)-[:MEMBER_OF]->(staff),
  (cho)-[:MEMBER_OF]->(engineering),
  (cho)-[:MEMBER_OF]->(finance),

  (staff)-[:CAN_READ]->(handbook),
  (engineering)-[:CAN_READ]->(roadmap),
  (platform)-[:CAN_READ]->(runbook),
  (finance)-[:CAN_READ]->(budget),
  (finance)-[:CAN_READ]->(payroll),

  // These grant nothing.
  (ann)-[:REPORTS_TO]->(cho),
  (bob)-[:REPORTS_TO]->(cho),
  (roadmap)-[:LINKS_TO]->(budget)-[:LINKS_TO]->(payroll);
