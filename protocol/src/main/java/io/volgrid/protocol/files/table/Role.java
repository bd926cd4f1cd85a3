package io.volgrid.protocol.files.table;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a chain table's column holds, with the headers that identify it, in order of preference. */
public enum Role {
    TIME("localtimestamp timestamp time datetime ts tsrecv quotetime quotedatetime snapshottime timestamputc timeutc"
            + " datetimeutc timestampms timems unixtime epoch asof creationtimestamp date quotedate tradedate"),
    DATE("date quotedate tradedate"),
    INSTRUMENT(
            "instrumentname instrument instid symbol contractsymbol optionsymbol contract contractname ticker option name"),
    EXPIRY("expiry expiration expirydatetime expirationdatetime expirationtimestamp expirytimestamp expirytime"
            + " expirationtime expirydate expirationdate expiredate expdate exptime expires exp maturity maturitydate"),
    STRIKE("strike strikeprice exerciseprice strikes stk k"),
    TYPE("optiontype opttype putcall callput putorcall callorput cpflag cp right type kind"),
    ASSET("asset basecurrency underlyingasset underlyingsymbol coin underlying currency"),
    VENUE("venue exchange"),
    SPOT("indexprice estimateddeliveryprice spot spotprice idxpx"),
    FORWARD("futuresprice underlyingprice forward forwardprice futureprice fwdpx fwd"),
    UNDERLYING_INDEX("underlyingindex"),
    RATE("rate riskfreerate"),
    LAST("lastprice last lasttradeprice lasttrade lastsale lastpx"),
    BID("bid bidprice bestbidprice bestbid bidpx bidusd"),
    BID_SIZE("bidsize bidamount bestbidamount bestbidsize bidsz bidqty bidquantity bidvolume"),
    ASK("ask askprice bestaskprice bestask askpx offer offerprice bestoffer askusd"),
    ASK_SIZE("asksize askamount bestaskamount bestasksize asksz askqty askquantity askvolume offersize"),
    BIDS("bids"),
    ASKS("asks"),
    PRICE("price px tradeprice"),
    SIZE("amount size sz quantity qty"),
    ID("tradeid id"),
    BLOCK("blocktradeid blockrfqid block"),
    COMBO("comboid combotradeid combo");

    /** The roles that a wide chain has twice, for the call and for the put. */
    static final List<Role> PER_SIDE = List.of(INSTRUMENT, LAST, BID, BID_SIZE, ASK, ASK_SIZE);

    private final String keys;

    Role(String keys) {
        this.keys = keys;
    }

    public List<String> keys() {
        return List.of(keys.split(" "));
    }

    /** The name that {@code --column} takes. */
    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The role with that name or that header. */
    static @Nullable Role of(String key) {
        for (Role role : values()) {
            if (Header.key(role.name()).equals(key)) {
                return role;
            }
        }
        for (Role role : values()) {
            if (role.keys().contains(key)) {
                return role;
            }
        }
        return null;
    }
}
