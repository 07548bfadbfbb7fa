require ["fileinto", "mailbox"];

# The quotes around the class keep it from matching a longer one.
if header :contains "Solicitation-Results" "class=\"com.example.adv\"" {
    fileinto :create "Adverts";
    stop;
}
