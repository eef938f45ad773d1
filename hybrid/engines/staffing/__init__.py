"""The engines for staffed lines, which choose who stands where together with the balance."""
