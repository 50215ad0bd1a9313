MATCH (definition:MolecularDefinition) RETURN definition.key AS key
