MATCH (start:Keyed {key: $key})
WITH start
MATCH (start)<-[:PART_OF*0..]-(organization)
WITH DISTINCT organization
RETURN collect(organization.key) AS keys
