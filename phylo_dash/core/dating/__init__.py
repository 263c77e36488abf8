"""Every split's age from a few known ages, under a birth–death process."""
