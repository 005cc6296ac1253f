ROLES = {
    "viewer": ["fuels:samples", "fuels:products"],
    "analyst": ["fuels:register", "fuels:sample_edit", "fuels:properties"],
    "supervisor": ["fuels:product_add", "fuels:product_edit"],
}
