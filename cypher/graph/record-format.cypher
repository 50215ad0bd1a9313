MERGE (installation:Singleton {name: 'installation'})
ON CREATE SET installation.secret = $secret, installation.format = 0
SET installation.format = CASE WHEN installation.format < $format THEN $format ELSE installation.format END
