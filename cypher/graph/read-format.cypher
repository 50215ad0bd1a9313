MATCH (installation:Singleton {name: 'installation'}) RETURN installation.format AS format
