// The Ref of `n`, for other queries to include.
{key: n.key, type: n.type, resolved: n:Resource, name: n.name}
